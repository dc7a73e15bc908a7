import { ArgsType, type ClassType, Int } from 'type-graphql';
import type { PageRequest } from '../../app/paging.ts';
import { field, objectType, optionalField } from './decorators.ts';

@ArgsType()
export class PageArgs implements PageRequest {
  @field(() => Int, 'How many to list.', 100)
  first!: number;

  @optionalField(() => String, 'The `endCursor` of the page before.')
  after?: string | null;
}

@objectType('PageInfo', 'Where a page ends.')
export class PageInfoType {
  @field(() => Boolean, 'Whether more follow.')
  hasNextPage!: boolean;

  @optionalField(() => String, 'Pass it as `after` for the next page.')
  endCursor!: string | null;
}

/** The type `<nodeName>Page`. */
export function pageType(nodeName: string, node: ClassType): ClassType {
  @objectType(`${nodeName}Page`, `One page of a list of ${nodeName}.`)
  class PageType {
    @field(() => [node], 'The items on this page.')
    nodes!: unknown[];

    @field(() => PageInfoType, 'Where this page ends.')
    pageInfo!: PageInfoType;

    @field(() => Int, 'How many there are on all pages.')
    totalCount!: number;
  }
  return PageType;
}
