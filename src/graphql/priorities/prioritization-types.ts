import { ID, Int } from 'type-graphql';
import { field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { EntityType } from '../common/entity.ts';

@objectType('PriorityEntry', 'The weight of one campaign, journey, stage or experience.')
@inputType('PriorityEntryInput', 'The weight of one campaign, journey, stage or experience.')
export class PriorityEntryType {
  @field(() => ID, 'The campaign, journey, stage or experience.')
  id!: string;

  @field(() => Int, 'Higher goes first.')
  weight!: number;
}

@objectType('Prioritization', 'The weights within a stage, a campaign, or the account.')
export class PrioritizationType extends EntityType {
  @optionalField(() => ID, 'Its campaign or stage. `account_priority` has none.')
  parentId!: string | null;

  @field(() => [PriorityEntryType], 'Highest first. Whatever has no entry weighs 0.')
  entries!: PriorityEntryType[];
}

@inputType('PrioritizationNaming', "A prioritization's naming.")
abstract class PrioritizationNaming {
  @optionalField(() => String, 'The name that people see.')
  name?: string | null;

  @optionalField(() => String, 'A readable name that is taken wherever the id is.')
  slug?: string | null;
}

@inputType('CreatePrioritizationInput', 'The first weights of a campaign or stage.')
export class CreatePrioritizationInput extends PrioritizationNaming {
  @field(() => ID, 'The id of the campaign or stage.')
  parent!: string;

  @field(() => [PriorityEntryType], 'The weights.', [])
  entries!: PriorityEntryType[];
}

@inputType('UpdatePrioritizationInput', 'An omitted field is unchanged.')
export class UpdatePrioritizationInput extends PrioritizationNaming {
  @optionalField(() => [PriorityEntryType], 'Replaces all the weights.')
  entries?: PriorityEntryType[] | null;
}
