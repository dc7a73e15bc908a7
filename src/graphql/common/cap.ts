import { Float, Int } from 'type-graphql';
import { field, inputType, objectType, optionalField } from './decorators.ts';

const DESCRIPTION = 'At most `count` deliveries a person in any `hours`; ever, without `hours`.';

@objectType('Cap', DESCRIPTION)
@inputType('CapInput', DESCRIPTION)
export class CapType {
  @field(() => Int, 'How many deliveries.')
  count!: number;

  @optionalField(() => Float, 'The length of the sliding window.')
  hours?: number | null;
}
