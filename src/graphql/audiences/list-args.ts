import { ArgsType, ID } from 'type-graphql';
import type { AudienceListRequest, AudienceSort } from '../../app/audiences/listing.ts';
import type { AudienceCategory, AudienceKind } from '../../domain/audience/audience.ts';
import type { Instant } from '../../domain/common/time.ts';
import { enumType, field, optionalField } from '../common/decorators.ts';
import { PageArgs } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';
import { AudienceCategoryEnum, AudienceKindEnum } from './audience-types.ts';

const AudienceSortEnum = enumType<AudienceSort>('AudienceSort', 'An order. Ties go by name.', {
  NAME: 'From A to Z.',
  SIZE: 'The smallest first.',
  LAST_MODIFIED: 'The oldest definition first.',
  CREATED: 'The oldest first.',
  PERSONALIZATION: 'Those that websites may not know of first.',
  MANAGED: 'The managed ones last.',
});

@ArgsType()
export class AudienceListArgs extends PageArgs implements AudienceListRequest {
  @optionalField(
    () => String,
    'Part of a name or slug. If none has it, small slips in words are forgiven.',
  )
  search?: string | null;

  @optionalField(() => ID, 'Only those in this built-in or custom group.')
  group?: string | null;

  @optionalField(() => [AudienceKindEnum], 'By default, all but generated segments.')
  kinds?: AudienceKind[] | null;

  @optionalField(() => AudienceCategoryEnum, 'Only the managed audiences of this type.')
  category?: AudienceCategory | null;

  @optionalField(() => AudienceSortEnum, 'By default the best match first, or else the oldest.')
  sort?: AudienceSort | null;

  @field(() => Boolean, 'Reverse the order.', false)
  descending!: boolean;

  @field(() => Boolean, 'List the deleted ones instead.', false)
  deleted!: boolean;

  @optionalField(() => DateTime, 'Read them as they were at this time.')
  asOf?: Instant | null;
}
