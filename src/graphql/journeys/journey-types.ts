import { Float, ID, Int } from 'type-graphql';
import type { Interest, JourneyStatus, Reentry } from '../../domain/journey/journey.ts';
import type { Problem, ProblemCode } from '../../domain/journey/problems.ts';
import type { ProductChangeKind } from '../../domain/product/offer.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { DescribedEntityType, NamingPatch, NewNaming } from '../common/entity.ts';
import { EventMatchType } from '../common/event-match-type.ts';
import { pageType } from '../common/paging.ts';
import { AwaitedType, StepInput } from './step-types.ts';

export const ABOUT = {
  trigger: 'What starts a run.',
  key: 'A path in the trigger event. A person has at most one open run for each of its values.',
  audience: 'Only its members start a run.',
  reentry: 'Whether a person can have another run for a key.',
  gap: 'With AFTER_EXIT, how long after a run has ended the next may start.',
  exitOn: 'Each of these ends a run at once.',
  goal: 'Entering it ends a run, and is a conversion. Those who are in it start no run.',
  holdout: 'This share of people gets no marketing and no updates, so that lift can be measured.',
  steps: 'What a run does, in order.',
};

const ReentryEnum = enumType<Reentry>('Reentry', ABOUT.reentry, {
  NEVER: 'One run for each person and key, ever.',
  AFTER_EXIT: 'Another, once the last has ended.',
});

const JourneyStatusEnum = enumType<JourneyStatus>('JourneyStatus', 'Whether a journey runs.', {
  DRAFT: 'It was never published.',
  LIVE: 'Triggers start runs.',
  PAUSED: 'Runs stay where they are, and triggers wait for up to 72 hours.',
  STOPPED: 'Its runs were ended. A publish starts it afresh.',
});

const DATE = 'A date field comes round. A changed date ends the open run.';

@objectType('DateTrigger', DATE)
@inputType('DateTriggerInput', DATE)
class DateTriggerType {
  @field(() => String, 'The name of a profile field.')
  field!: string;

  @field(() => Int, 'Days after the date, or before it if negative.', 0)
  offsetDays!: number;

  @field(() => Boolean, 'On each anniversary. 29 February falls on the 28th.', false)
  yearly!: boolean;

  @field(() => String, "A time of day in the person's zone.", '09:00')
  at!: string;
}

const CHANGE = 'What happens to the product.';
const ProductChangeEnum = enumType<ProductChangeKind>('ProductChange', CHANGE, {
  BACK_IN_STOCK: 'It was out of stock, and is in stock.',
  PRICE_DROP: 'Its price falls below the lowest of the last 7 days.',
});

const INTEREST = 'What a person must have done with the product, without buying it since.';
const InterestEnum = enumType<Interest>('ProductInterest', INTEREST, {
  VIEWED_OR_IN_CART: 'Either of the others.',
  VIEWED: 'A `view` event names it.',
  IN_CART: 'A `cart-add` or `checkout` event names it.',
});

const PRODUCT =
  "A product of the catalogue changes, for those who want it. A run's key is the SKU.";

@objectType('ProductTrigger', PRODUCT)
@inputType('ProductTriggerInput', PRODUCT)
class ProductTriggerType {
  @field(() => ProductChangeEnum, CHANGE)
  change!: ProductChangeKind;

  @field(() => InterestEnum, INTEREST, 'VIEWED_OR_IN_CART')
  interest!: Interest;

  @field(() => Int, 'How many days before the change that may have been.', 30)
  withinDays!: number;

  @optionalField(() => Float, 'The smallest price drop that counts. It is 5 unless given.')
  minDropPercent?: number | null;
}

const TRIGGER = 'Exactly one of an event, an audience, a date and a product.';

@objectType('Trigger', TRIGGER)
@inputType('TriggerInput', TRIGGER)
export class TriggerType {
  @optionalField(() => EventMatchType, 'An event that matches.')
  event?: EventMatchType | null;

  @optionalField(() => ID, 'Entering this audience.')
  audience?: string | null;

  @optionalField(() => Boolean, 'Those who are in `audience` at the publish start a run too.')
  includeCurrent?: boolean | null;

  @optionalField(() => DateTriggerType, DATE)
  date?: DateTriggerType | null;

  @optionalField(() => ProductTriggerType, PRODUCT)
  product?: ProductTriggerType | null;
}

@objectType('Journey', 'A trigger and a tree of steps. Its own fields are the draft.')
export class JourneyType extends DescribedEntityType {
  @field(() => JourneyStatusEnum, 'Whether it runs.')
  status!: JourneyStatus;

  @optionalField(() => String, ABOUT.key)
  key!: string | null;

  @field(() => ReentryEnum, ABOUT.reentry)
  reentry!: Reentry;

  @field(() => Int, ABOUT.gap)
  reentryGapSeconds!: number;

  @field(() => Float, ABOUT.holdout)
  holdoutPercent!: number;
}

export const JourneyPage = pageType('Journey', JourneyType);

@inputType('CreateJourneyInput', 'A new journey. It starts as a draft.')
export class CreateJourneyInput extends NewNaming {
  @field(() => TriggerType, ABOUT.trigger)
  trigger!: TriggerType;

  @optionalField(() => String, ABOUT.key)
  key?: string | null;

  @optionalField(() => ID, ABOUT.audience)
  audience?: string | null;

  @field(() => ReentryEnum, ABOUT.reentry, 'NEVER')
  reentry!: Reentry;

  @field(() => Int, ABOUT.gap, 0)
  reentryGapSeconds!: number;

  @optionalField(() => [AwaitedType], ABOUT.exitOn)
  exitOn?: AwaitedType[] | null;

  @optionalField(() => ID, ABOUT.goal)
  goal?: string | null;

  @field(() => Float, ABOUT.holdout, 0)
  holdoutPercent!: number;

  @field(() => [StepInput], ABOUT.steps)
  steps!: StepInput[];
}

@inputType('UpdateJourneyInput', 'An omitted field is unchanged, and `null` clears it.')
export class UpdateJourneyInput extends NamingPatch {
  @optionalField(() => TriggerType, ABOUT.trigger)
  trigger?: TriggerType | null;

  @optionalField(() => String, ABOUT.key)
  key?: string | null;

  @optionalField(() => ID, ABOUT.audience)
  audience?: string | null;

  @optionalField(() => ReentryEnum, ABOUT.reentry)
  reentry?: Reentry | null;

  @optionalField(() => Int, ABOUT.gap)
  reentryGapSeconds?: number | null;

  @optionalField(() => [AwaitedType], ABOUT.exitOn)
  exitOn?: AwaitedType[] | null;

  @optionalField(() => ID, ABOUT.goal)
  goal?: string | null;

  @optionalField(() => Float, ABOUT.holdout)
  holdoutPercent?: number | null;

  @optionalField(() => [StepInput], 'All of them.')
  steps?: StepInput[] | null;
}

const SeverityEnum = enumType<Problem['severity']>('ProblemSeverity', 'How bad a problem is.', {
  ERROR: 'The draft cannot be published.',
  WARNING: 'It can be, but may not do what is meant.',
});

const ProblemCodeEnum = enumType<ProblemCode>('JourneyProblemCode', 'What is wrong with a draft.', {
  NO_STEPS: 'It has no steps.',
  MESSAGE: 'A message is empty, has a broken template, or lacks a sender or a connection.',
  MAIL_CHECK: "One of a mail's checks. `confirm` gets past a bad link or a misspelt field.",
  NO_COUPON: 'A message needs a code from a pool that has none.',
  DEAD_END: 'Nothing is sent or set at a step, or after it.',
  UNREACHABLE: 'Every run exits before a step.',
  NEEDS_EVENT: 'A step needs an event as trigger.',
  NEEDS_KEY: 'An exit or a wait goes by a key that the journey lacks.',
  UNKNOWN_STEP: 'An exit or a wait is about a message that the journey lacks.',
  AUDIENCE_GONE: 'One of its audiences is deleted or expired.',
  UNKNOWN_FIELD: "Nobody has its date trigger's field.",
  NO_GOAL: 'It has a holdout, and no goal to measure.',
  UNTRUSTED: "A step does less for a browser's events.",
});

@objectType('JourneyProblem', 'Something to see to before a publish.')
export class ProblemType implements Problem {
  @field(() => SeverityEnum, 'How bad it is.')
  severity!: Problem['severity'];

  @field(() => ProblemCodeEnum, 'Its kind.')
  code!: ProblemCode;

  @optionalField(() => ID, 'The step that it is at.')
  stepId?: string;

  @field(() => String, 'In words.')
  message!: string;
}
