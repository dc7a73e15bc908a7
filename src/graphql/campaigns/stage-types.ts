import { ID } from 'type-graphql';
import { field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { DescribedEntityType, NamingPatch, NewNaming } from '../common/entity.ts';
import { CreateExperienceInput } from '../experiences/experience-types.ts';

export const STAGE_AUDIENCE = "Narrows the campaign's people for this stage.";
export const CONVERSION_AUDIENCE = 'Members of this audience have converted in this stage.';

@objectType('Stage', 'One phase of a campaign, with its experiences.')
export class StageType extends DescribedEntityType {}

@inputType('StageInput', 'A new stage, with its experiences.')
export class StageInput extends NewNaming {
  @optionalField(() => ID, STAGE_AUDIENCE)
  audience?: string | null;

  @optionalField(() => ID, CONVERSION_AUDIENCE)
  conversionAudience?: string | null;

  @field(() => [CreateExperienceInput], 'In order.', [])
  experiences!: CreateExperienceInput[];
}

@inputType('UpdateStageInput', 'An omitted field is unchanged, and `null` clears it.')
export class UpdateStageInput extends NamingPatch {
  @optionalField(() => ID, STAGE_AUDIENCE)
  audience?: string | null;

  @optionalField(() => ID, CONVERSION_AUDIENCE)
  conversionAudience?: string | null;
}
