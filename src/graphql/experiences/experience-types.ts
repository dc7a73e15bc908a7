import { ID, Int } from 'type-graphql';
import type { Instant } from '../../domain/common/time.ts';
import type {
  ExperienceStatus,
  OriginKind,
  PageRule,
  Recipients,
} from '../../domain/experience/experience.ts';
import { CapType } from '../common/cap.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { DescribedEntityType, NamingPatch, NewNaming } from '../common/entity.ts';
import { pageType } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';
import { UpdateVehicleInput, VehicleInput } from './vehicle-types.ts';

export const ABOUT = {
  variant:
    'Whether a message is a variant of its `variantPeers`, so that nobody gets both. It is needed if one of them has another start, or has gone out.',
  audience: "Narrows its stage's target. An orphan targets this audience alone.",
  vehicle: 'How it is delivered.',
  cap: 'How often one person may get it.',
  waitMinutes: 'How long a send waits after the person enters the target, or gets `after`.',
  after: 'The experience from whose delivery the wait runs.',
  tags: 'Labels. Experiences with the same tag learn from each other.',
  pages: 'The pages on which it may show. With no rule that includes any, all pages.',
  startDate: 'It is served from this time.',
  endDate: 'It is served up to, but not at, this time.',
  recipients: 'Who gets a send or is synced, relative to the moment that the experience opens.',
};

export const ExperienceStatusEnum = enumType<ExperienceStatus>(
  'ExperienceStatus',
  'Where an experience is in its life.',
  {
    DRAFT: 'Never published.',
    PUBLISHED: 'Served within its dates.',
    UNPUBLISHED: 'Paused.',
    ON_DEMAND: 'It needs no publish: a broadcast, a call or a journey sends it.',
  },
);

export const OriginEnum = enumType<OriginKind>('Origin', 'What sets an experience off.', {
  AUDIENCE: 'Being in its target.',
  BROADCAST: 'The broadcast of which it is a variant.',
  CALL: '`sendTransactional`.',
  JOURNEY: 'The journey of which it is a step.',
});

export const RecipientsEnum = enumType<Recipients>('Recipients', ABOUT.recipients, {
  CURRENT: 'Those in the target at that moment.',
  FUTURE: 'Those who enter later.',
  BOTH: 'Both.',
});

const PageMatchEnum = enumType<PageRule['match']>('PageMatch', 'How a URL is compared.', {
  EXACT: 'The whole URL.',
  SIMPLE: 'Without its scheme, query and fragment.',
  CONTAINS: 'It holds the text.',
  GLOB: 'It fits a pattern in which `*` is any run of characters.',
});

@objectType('PageRule', 'Pages on which an experience may or may not show.')
@inputType('PageRuleInput', 'Pages on which an experience may or may not show.')
class PageRuleType {
  @field(() => PageMatchEnum, 'How the URL is compared.', 'SIMPLE')
  match!: PageRule['match'];

  @field(() => String, 'What it is compared with.')
  value!: string;

  @field(() => Boolean, 'Never show on these pages.', false)
  exclude!: boolean;
}

@objectType('Experience', 'A message, widget or ad that people get.')
export class ExperienceType extends DescribedEntityType {
  @field(() => ExperienceStatusEnum, 'Where it is in its life.')
  status!: ExperienceStatus;

  @field(() => OriginEnum, 'What sets it off.')
  origin!: OriginKind;

  @optionalField(() => Boolean, 'True for the mail that Baton sends to confirm a sign-up.')
  isConfirmation?: boolean;

  @optionalField(() => CapType, ABOUT.cap)
  cap!: CapType | null;

  @field(() => Int, ABOUT.waitMinutes)
  waitMinutes!: number;

  @field(() => [String], ABOUT.tags)
  tags!: string[];

  @field(() => [PageRuleType], ABOUT.pages)
  pages!: PageRuleType[];

  @optionalField(() => DateTime, ABOUT.startDate)
  startDate!: Instant | null;

  @optionalField(() => DateTime, ABOUT.endDate)
  endDate!: Instant | null;

  @field(() => RecipientsEnum, ABOUT.recipients)
  recipients!: Recipients;

  @optionalField(() => DateTime, 'When it was last published.')
  publishedAt!: Instant | null;
}

export const ExperiencePage = pageType('Experience', ExperienceType);

/** Adds the fields that a create and an update have in common. */
function withContent<Base extends abstract new (...args: never[]) => object>(base: Base) {
  @inputType(`ExperienceContent${base.name}`, 'What an editor writes.')
  abstract class Content extends (base as abstract new () => object) {
    @optionalField(() => ID, ABOUT.audience)
    audience?: string | null;

    @optionalField(() => ID, 'Those who do not want this topic do not get it.')
    topic?: string | null;

    @optionalField(() => CapType, ABOUT.cap)
    cap?: CapType | null;

    @optionalField(() => ID, ABOUT.after)
    after?: string | null;

    @optionalField(() => [String], ABOUT.tags)
    tags?: string[] | null;

    @optionalField(() => [PageRuleType], ABOUT.pages)
    pages?: PageRuleType[] | null;

    @optionalField(() => DateTime, ABOUT.startDate)
    startDate?: Instant | null;

    @optionalField(() => DateTime, ABOUT.endDate)
    endDate?: Instant | null;
  }
  return Content as abstract new () => Content & InstanceType<Base>;
}

@inputType('CreateExperienceInput', 'A new experience. It starts as a draft.')
export class CreateExperienceInput extends withContent(NewNaming) {
  @optionalField(() => ID, 'The stage to put it in. Without one, it is an orphan.')
  stage?: string | null;

  @field(() => VehicleInput, ABOUT.vehicle)
  vehicle!: VehicleInput;

  @field(() => Int, ABOUT.waitMinutes, 0)
  waitMinutes!: number;
}

@inputType('UpdateExperienceInput', 'An omitted field is unchanged, and `null` clears it.')
export class UpdateExperienceInput extends withContent(NamingPatch) {
  @optionalField(() => UpdateVehicleInput, ABOUT.vehicle)
  vehicle?: UpdateVehicleInput | null;

  @optionalField(() => Int, ABOUT.waitMinutes)
  waitMinutes?: number | null;
}
