import { ID } from 'type-graphql';
import type { AudienceCategory, AudienceKind } from '../../domain/audience/audience.ts';
import type { DependentsPolicy } from '../../domain/audience/deletion.ts';
import type { Instant } from '../../domain/common/time.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { DescribedEntityType, NamingPatch, NewNaming } from '../common/entity.ts';
import { pageType } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';
import { RulesInputType } from './rule-types.ts';

export const AudienceKindEnum = enumType<AudienceKind>('AudienceKind', 'Where it comes from.', {
  CUSTOM: 'Someone defined it.',
  MANAGED: 'Built in, and read-only.',
  LOOKALIKE: 'Chosen by a model.',
  FIXED: "Generated: a campaign's or a stage's people.",
  TARGET: 'Generated: whom a stage or an experience targets now.',
  DECISION: 'Generated: everyone an experience was delivered to.',
  HOLDOUT: "Generated: a campaign's people who are kept back to measure its lift.",
});

export const AudienceCategoryEnum = enumType<AudienceCategory>(
  'AudienceCategory',
  'What a managed audience is about.',
  {
    LIFECYCLE: 'How long people have been known.',
    ENGAGEMENT: 'How active they are.',
    REACHABILITY: 'Whether they can be reached.',
    COMMERCE: 'What they put in carts and buy.',
  },
);

export const DependentsPolicyEnum = enumType<DependentsPolicy>(
  'DependentsPolicy',
  'What to do about an audience that is in use.',
  {
    REFUSE: 'Delete nothing, and answer IN_USE.',
    SKIP: 'Delete only those that nothing else needs.',
    DELETE: 'Delete the dependents too.',
  },
);

const PERSONALIZATION = 'Whether websites may know who is in it.';
const GROUPS = 'Ids or slugs of the custom groups to file it in.';
const EXPIRES_AT = 'When it is to stop having members.';

@objectType('Dependent', 'Something that uses an object.')
export class DependentType {
  @field(() => String, 'Such as audience, campaign or experience.')
  kind!: string;

  @field(() => ID, 'Its id.')
  id!: string;

  @field(() => String, 'Its name.')
  name!: string;
}

@objectType('Audience', 'The people who match a definition, kept current.')
export class AudienceType extends DescribedEntityType {
  @field(() => AudienceKindEnum, 'Where it comes from.')
  kind!: AudienceKind;

  @optionalField(() => AudienceCategoryEnum, 'What a managed audience is about.')
  category!: AudienceCategory | null;

  @field(() => Boolean, PERSONALIZATION)
  personalization!: boolean;

  @optionalField(() => DateTime, EXPIRES_AT)
  expiresAt!: Instant | null;

  @optionalField(() => DateTime, 'When it expired, if it has.')
  expiredAt!: Instant | null;

  @optionalField(() => [DependentType], 'What keeps it from expiring, although it is due to.')
  expiryBlockedBy!: DependentType[] | null;

  @optionalField(() => ID, 'The campaign, stage or experience of a generated segment.')
  ownerId!: string | null;
}

export const AudiencePage = pageType('Audience', AudienceType);

@inputType('NewAudienceDetails', 'What a new audience has beside its definition.')
export abstract class NewAudienceDetails extends NewNaming {
  @optionalField(() => [ID], GROUPS)
  groups?: string[] | null;

  @field(() => Boolean, PERSONALIZATION, false)
  personalization!: boolean;

  @optionalField(() => DateTime, EXPIRES_AT)
  expiresAt?: Instant | null;
}

@inputType('CreateAudienceInput', 'A new audience.')
export class CreateAudienceInput extends NewAudienceDetails {
  @field(() => RulesInputType, 'Who is in it.')
  rules!: RulesInputType;
}

@inputType('UpdateAudienceInput', 'An omitted field is unchanged, and `null` clears it.')
export class UpdateAudienceInput extends NamingPatch {
  @optionalField(() => RulesInputType, 'Who is in it.')
  rules?: RulesInputType | null;

  @optionalField(() => [ID], GROUPS)
  groups?: string[] | null;

  @optionalField(() => Boolean, PERSONALIZATION)
  personalization?: boolean | null;

  @optionalField(() => DateTime, EXPIRES_AT)
  expiresAt?: Instant | null;
}
