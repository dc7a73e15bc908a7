import { Float, ID, Int } from 'type-graphql';
import type { Instant } from '../../domain/common/time.ts';
import type { Measure } from '../../domain/report/questions.ts';
import type { Interval } from '../../domain/results/period.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { EventMatchType } from '../common/event-match-type.ts';
import { DateTime } from '../common/scalars.ts';
import { IntervalEnum } from '../results/result-types.ts';

export const MeasureEnum = enumType<Measure>('Measure', 'What a trend adds up.', {
  EVENTS: 'How many events. The lines of one order are one.',
  PEOPLE: 'How many people had such an event.',
  REVENUE: "Orders less refunds, in the account's currency. The event must be `purchase`.",
});

@inputType('ReportRange', 'What every report covers.')
abstract class ReportRange {
  @field(() => DateTime, 'The start of the range.')
  from!: Instant;

  @field(() => DateTime, 'Its end, which is not part of it.')
  to!: Instant;

  @optionalField(() => ID, 'Only those who are in this audience now.')
  audience?: string | null;
}

@inputType('TrendInput', 'A measure of events over time.')
export class TrendInputType extends ReportRange {
  @field(() => EventMatchType, 'Which events count.')
  match!: EventMatchType;

  @field(() => MeasureEnum, 'What is added up.')
  measure!: Measure;

  @field(() => IntervalEnum, 'The length of a period.')
  interval!: Interval;

  @optionalField(() => String, 'A path in the event, whose values become groups.')
  breakdown?: string | null;

  @optionalField(() => Int, 'How many of the largest groups to give. The rest become one.')
  groups?: number | null;
}

@objectType('TrendPoint', 'One group in one period.')
export class TrendPointType {
  @field(() => DateTime, 'The start of the period.')
  start!: Instant;

  @optionalField(() => String, "The value at the breakdown's path. Null where there is none.")
  group!: string | null;

  @field(() => Boolean, 'It stands for all that is in none of the largest groups.')
  isOther!: boolean;

  @field(() => Float, 'The measure.')
  value!: number;

  @field(() => [String], 'The currencies with no rate, whose amounts are not in `value`.')
  currenciesLeftOut!: string[];
}

@inputType('FunnelInput', 'Steps that people take in order. The first lies in the range.')
export class FunnelInputType extends ReportRange {
  @field(() => [EventMatchType], 'Each must be strictly later than the one before.')
  steps!: EventMatchType[];

  @field(() => Float, 'How long after the first step the others may come.')
  windowDays!: number;
}

@objectType('FunnelCount', 'One step of a funnel.')
export class FunnelCountType {
  @field(() => Int, 'How many came this far.')
  people!: number;
}

@inputType('RetentionInput', 'Who comes back, by when they began.')
export class RetentionInputType extends ReportRange {
  @field(() => EventMatchType, "A person's first such event ever puts them in a cohort.")
  start!: EventMatchType;

  @field(() => EventMatchType, 'What counts as coming back.')
  returning!: EventMatchType;

  @field(() => IntervalEnum, 'The length of a period.')
  interval!: Interval;
}

@objectType('Cohort', 'Those who began in one period.')
export class CohortType {
  @field(() => DateTime, 'The start of the period.')
  start!: Instant;

  @field(() => Int, 'How many they are.')
  size!: number;

  @field(() => [Int], 'How many came back one period later, two periods later, and so on.')
  returned!: number[];
}

@inputType('TrendNumberInput', 'A point of a trend.')
class TrendNumberInput {
  @field(() => TrendInputType, 'The trend.')
  report!: TrendInputType;

  @optionalField(() => DateTime, "The point's `start`. Without it, the whole range.")
  start?: Instant | null;

  @optionalField(() => String, "The point's `group`, which may be null. Left out, every group.")
  group?: string | null;

  @field(() => Boolean, "The point's `isOther`.", false)
  isOther!: boolean;
}

@inputType('FunnelNumberInput', 'A step of a funnel.')
class FunnelNumberInput {
  @field(() => FunnelInputType, 'The funnel.')
  report!: FunnelInputType;

  @field(() => Int, 'Which step, from 0.')
  step!: number;

  @field(() => Boolean, 'Those who came to the step before, and not to this one.', false)
  droppedOut!: boolean;
}

@inputType('RetentionNumberInput', 'A cell of a retention report.')
class RetentionNumberInput {
  @field(() => RetentionInputType, 'The report.')
  report!: RetentionInputType;

  @optionalField(() => DateTime, "The cohort's `start`. Without it, every cohort.")
  start?: Instant | null;

  @optionalField(() => Int, 'An index of `returned`. Without it, the whole cohort.')
  returned?: number | null;
}

@inputType(
  'RevenueInput',
  'The deliveries of a range, with the orders that they earned then or later.',
)
export class RevenueInputType extends ReportRange {}

@inputType('RevenueNumberInput', 'A row of `revenue`.')
class RevenueNumberInput {
  @field(() => RevenueInputType, 'The report.')
  report!: RevenueInputType;

  @field(() => ID, "The row's `id`.")
  id!: string;
}

@inputType('ReportNumberInput', 'One number of a report. Give exactly one field.')
export class ReportNumberInput {
  @optionalField(() => TrendNumberInput, 'A point of a trend.')
  trend?: TrendNumberInput | null;

  @optionalField(() => FunnelNumberInput, 'A step of a funnel.')
  funnel?: FunnelNumberInput | null;

  @optionalField(() => RetentionNumberInput, 'A cell of a retention report.')
  retention?: RetentionNumberInput | null;

  @optionalField(() => RevenueNumberInput, 'A row of `revenue`.')
  revenue?: RevenueNumberInput | null;
}
