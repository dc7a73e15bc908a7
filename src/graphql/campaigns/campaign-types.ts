import { Float, ID } from 'type-graphql';
import type { Progression } from '../../domain/campaign/campaign.ts';
import { CapType } from '../common/cap.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { DescribedEntityType, NamingPatch, NewNaming } from '../common/entity.ts';
import { pageType } from '../common/paging.ts';
import { StageInput } from './stage-types.ts';

const PROGRESSION = 'What converting in a stage does.';
const AUDIENCE = 'The people that it is for.';
const GOAL = 'Members of this audience have reached the goal, and leave the campaign.';
const HOLDOUT = 'The share of its people, from 0 to 100, who are kept back to measure its lift.';
const CAP = 'A cap across all its experiences.';

const ProgressionEnum = enumType<Progression>('Progression', PROGRESSION, {
  EXIT_ON_CONVERSION: 'Whoever converts in any stage leaves the campaign.',
  FUNNEL: 'Converting moves a person on to the next stage.',
});

@objectType('Campaign', 'An audience, and the ordered stages that it goes through.')
export class CampaignType extends DescribedEntityType {
  @field(() => ProgressionEnum, PROGRESSION)
  progression!: Progression;

  @field(() => Float, HOLDOUT)
  holdoutPercent!: number;

  @optionalField(() => CapType, CAP)
  cap!: CapType | null;
}

export const CampaignPage = pageType('Campaign', CampaignType);

@inputType('CreateCampaignInput', 'A new campaign, with its stages and their experiences.')
export class CreateCampaignInput extends NewNaming {
  @field(() => ID, AUDIENCE)
  audience!: string;

  @optionalField(() => ID, GOAL)
  goal?: string | null;

  @field(() => ProgressionEnum, PROGRESSION, 'EXIT_ON_CONVERSION')
  progression!: Progression;

  @field(() => Float, HOLDOUT, 0)
  holdoutPercent!: number;

  @optionalField(() => CapType, CAP)
  cap?: CapType | null;

  @field(() => [StageInput], 'In order.', [])
  stages!: StageInput[];
}

@inputType('UpdateCampaignInput', 'An omitted field is unchanged, and `null` clears it.')
export class UpdateCampaignInput extends NamingPatch {
  @optionalField(() => ID, AUDIENCE)
  audience?: string | null;

  @optionalField(() => ID, GOAL)
  goal?: string | null;

  @optionalField(() => ProgressionEnum, PROGRESSION)
  progression?: Progression | null;

  @optionalField(() => Float, HOLDOUT)
  holdoutPercent?: number | null;

  @optionalField(() => CapType, CAP)
  cap?: CapType | null;
}
