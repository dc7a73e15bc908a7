import { ArgsType, Float, ID, Int } from 'type-graphql';
import type { Instant } from '../../domain/common/time.ts';
import type { Interval } from '../../domain/results/period.ts';
import { LINKS_MAX } from '../../domain/results/totals.ts';
import { StageType } from '../campaigns/stage-types.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { DateTime } from '../common/scalars.ts';
import { ExperienceType } from '../experiences/experience-types.ts';

@ArgsType()
export class PeriodArgs {
  @optionalField(() => DateTime, 'The start of the period. Without it, from the beginning.')
  from?: Instant | null;

  @optionalField(() => DateTime, 'Its end, which is not part of it. Without it, up to now.')
  to?: Instant | null;
}

export const IntervalEnum = enumType<Interval>('ResultsInterval', "In the account's time zone.", {
  HOUR: 'An hour.',
  DAY: 'A calendar day.',
  WEEK: 'A week from Monday.',
  MONTH: 'A calendar month.',
});

@ArgsType()
export class SeriesArgs extends PeriodArgs {
  @field(() => IntervalEnum, 'What each point covers.', 'DAY')
  interval!: Interval;
}

@objectType('LinkClicks', 'The clicks on one link of a message.')
class LinkClicksType {
  @field(() => String, 'The link, with a `*` for each part that is filled in for the reader.')
  url!: string;

  @field(() => Int, 'Deliveries in which it was clicked.')
  clicks!: number;

  @field(() => Float, '`clicks` over `delivered`, from 0 to 1.')
  clickRate!: number;
}

@objectType('Results', 'The deliveries of a period, with what came of them then or later.')
export class ResultsType {
  @field(() => Int, 'People with at least one delivery.')
  reached!: number;

  @field(() => Int, 'Deliveries, with those that a provider took and could not deliver.')
  impressions!: number;

  @field(() => Int, 'The sum of `delivered`, `bounces` and `blocked`.')
  sent!: number;

  @field(() => Int, 'Deliveries that did not bounce and were not blocked.')
  delivered!: number;

  @field(() => Float, '`delivered` over `sent`, from 0 to 1.')
  deliveryRate!: number;

  @field(() => Int, 'Mails to an address that does not exist, found as they were sent or later.')
  bounces!: number;

  @field(() => Float, '`bounces` over `sent`, from 0 to 1.')
  bounceRate!: number;

  @field(() => Int, 'Mails that a provider took and could not deliver, for any other reason.')
  blocked!: number;

  @field(() => Int, 'Deliveries that were opened.')
  opens!: number;

  @field(() => Float, '`opens` over `delivered`, from 0 to 1.')
  openRate!: number;

  @field(() => Int, 'Deliveries that were clicked.')
  clicks!: number;

  @field(() => Float, '`clicks` over `delivered`, from 0 to 1.')
  clickRate!: number;

  @field(() => [LinkClicksType], `The ${LINKS_MAX} most clicked links of messages, the most first.`)
  links!: LinkClicksType[];

  @field(() => Int, 'Mails from which the reader unsubscribed.')
  unsubscribes!: number;

  @field(() => Float, '`unsubscribes` over `delivered`, from 0 to 1.')
  unsubscribeRate!: number;

  @field(() => Int, 'Mails that the reader reported as spam.')
  complaints!: number;

  @field(() => Float, '`complaints` over `delivered`, from 0 to 1.')
  complaintRate!: number;

  @field(() => Int, 'Deliveries that a scanner or a prefetcher opened. That is no open.')
  machineOpens!: number;

  @field(() => Int, 'Deliveries whose links a scanner or a prefetcher followed. That is no click.')
  machineClicks!: number;

  @field(() => Int, 'Deliveries that were dismissed.')
  dismissals!: number;

  @field(() => Int, 'Deliveries whose form was sent.')
  submissions!: number;

  @field(() => Int, 'Deliveries that converted.')
  conversions!: number;

  @field(() => Int, 'People with at least one conversion.')
  converted!: number;

  @field(() => Float, '`converted` over `reached`, from 0 to 1.')
  conversionRate!: number;

  @field(() => Int, 'The orders in `revenue`.')
  orders!: number;

  @field(
    () => Float,
    'The net amount of the orders that messages earned, and of other conversions.',
  )
  revenue!: number;
}

@objectType('ResultsPoint', 'The results of one interval.')
export class ResultsPointType extends ResultsType {
  @field(() => DateTime, 'When the interval starts.')
  start!: Instant;
}

@objectType('FunnelStep', "One stage's results within its campaign.")
export class FunnelStepType extends ResultsType {
  @field(() => StageType, 'The stage.')
  stage!: StageType;

  @optionalField(() => Int, 'Those reached whom the next stage reached too. Null for the last.')
  continued?: number;
}

@objectType('Variant', "One experience's results within its stage.")
export class VariantType extends ResultsType {
  @field(() => ExperienceType, 'The experience.')
  experience!: ExperienceType;

  @optionalField(() => ID, 'Equal for variants of each other. Null for one that has no variant.')
  testId?: string;

  @optionalField(
    () => Float,
    'How likely it has the highest true rate of its test. Null until it and a variant reach someone.',
  )
  chanceOfBeingBest?: number;
}
