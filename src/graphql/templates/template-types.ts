import { ID } from 'type-graphql';
import type { Blueprint } from '../../domain/template/template.ts';
import { CreateCampaignInput } from '../campaigns/campaign-types.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { DescribedEntityType, NamingPatch } from '../common/entity.ts';
import { pageType } from '../common/paging.ts';
import { CreateExperienceInput, UpdateExperienceInput } from '../experiences/experience-types.ts';

export const TemplateKindEnum = enumType<Blueprint['kind']>('TemplateKind', 'What it holds.', {
  EXPERIENCE: 'One experience.',
  CAMPAIGN: 'A campaign with its stages and experiences.',
});

@objectType('Template', 'An experience or a campaign to make others from.')
export class TemplateType extends DescribedEntityType {}

export const TemplatePage = pageType('Template', TemplateType);

@inputType('UpdateTemplateInput', 'An omitted field is unchanged. Give at most one source.')
export class UpdateTemplateInput extends NamingPatch {
  @optionalField(() => CreateExperienceInput, 'Source: an experience, checked like a real one.')
  experience?: CreateExperienceInput | null;

  @optionalField(() => CreateCampaignInput, 'Source: a campaign, checked like a real one.')
  campaign?: CreateCampaignInput | null;

  @optionalField(() => ID, 'Source: an existing experience.')
  fromExperience?: string | null;

  @optionalField(() => ID, 'Source: an existing campaign.')
  fromCampaign?: string | null;
}

@inputType('CreateTemplateInput', 'A new template. Give exactly one source.')
export class CreateTemplateInput extends UpdateTemplateInput {
  @field(() => String, 'The name that people see.')
  override name!: string;
}

@inputType('ExperienceOverridesInput', 'What a new experience has instead of its template.')
export class ExperienceOverridesInput extends UpdateExperienceInput {
  @optionalField(() => ID, 'The stage to put it in.')
  stage?: string | null;
}
