import { Float, ID, Int } from 'type-graphql';
import type { Instant } from '../../domain/common/time.ts';
import type { Measure } from '../../domain/report/questions.ts';
import type { Interval } from '../../domain/results/period.ts';
import type { RangeUnit } from '../../domain/saved-report/range.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { DescribedEntityType, NamingPatch, NewNaming } from '../common/entity.ts';
import { EventMatchType } from '../common/event-match-type.ts';
import { pageType } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';
import { MeasureEnum } from '../reports/question-types.ts';
import { IntervalEnum } from '../results/result-types.ts';

/** A type that is read as it is written. */
function twoWay(name: string, description: string): ClassDecorator {
  return (target) => {
    objectType(name, description)(target);
    inputType(`${name}Input`, description)(target);
  };
}

const RangeUnitEnum = enumType<RangeUnit>('RangeUnit', "In the account's time zone.", {
  DAY: 'A calendar day.',
  WEEK: 'A week from Monday.',
  MONTH: 'A calendar month.',
});

@twoWay('Range', 'Either `last` and `unit`, or `from` and `to`.')
export class RangeType {
  @optionalField(() => Int, 'So many whole units, of which the present one is the latest.')
  last?: number | null;

  @optionalField(() => RangeUnitEnum, 'What `last` counts.')
  unit?: RangeUnit | null;

  @optionalField(() => DateTime, 'A fixed start.')
  from?: Instant | null;

  @optionalField(() => DateTime, 'A fixed end, which is not part of it.')
  to?: Instant | null;
}

@objectType('Period', 'From one moment up to, but not at, another.')
export class PeriodType {
  @field(() => DateTime, 'Its start.')
  from!: Instant;

  @field(() => DateTime, 'Its end.')
  to!: Instant;
}

@twoWay('TrendQuestion', 'A `TrendInput` without its period and audience.')
class TrendQuestionType {
  @field(() => EventMatchType, 'Which events count.')
  match!: EventMatchType;

  @field(() => MeasureEnum, 'What is counted.')
  measure!: Measure;

  @field(() => IntervalEnum, 'What each point covers.')
  interval!: Interval;

  @optionalField(() => String, 'A path in the event, for a series to each of its values.')
  breakdown?: string | null;
}

@twoWay('FunnelQuestion', 'A `FunnelInput` without its period and audience.')
class FunnelQuestionType {
  @field(() => [EventMatchType], 'In order.')
  steps!: EventMatchType[];

  @field(() => Float, 'How long people have, from the first step.')
  windowDays!: number;
}

@twoWay('RetentionQuestion', 'A `RetentionInput` without its period and audience.')
class RetentionQuestionType {
  @field(() => EventMatchType, "A person's first of these puts them in a cohort.")
  start!: EventMatchType;

  @field(() => EventMatchType, 'What counts as coming back.')
  returning!: EventMatchType;

  @field(() => IntervalEnum, 'What each cohort covers.')
  interval!: Interval;
}

@twoWay('ReportQuestion', 'Exactly one. Each is named after the query that answers it.')
class QuestionType {
  @optionalField(() => TrendQuestionType, 'A figure over time.')
  trend?: TrendQuestionType | null;

  @optionalField(() => FunnelQuestionType, 'How many people took each step.')
  funnel?: FunnelQuestionType | null;

  @optionalField(() => RetentionQuestionType, 'How many people came back.')
  retention?: RetentionQuestionType | null;

  @optionalField(() => Boolean, 'True for revenue by campaign, journey and broadcast.')
  revenue?: boolean | null;
}

@objectType('Report', 'A saved question. Ask it with its `period` and `audience`.')
export class ReportType extends DescribedEntityType {
  @field(() => RangeType, 'The time that it is about.')
  range!: RangeType;

  @field(() => QuestionType, 'What it asks.')
  question!: QuestionType;
}

export const ReportPage = pageType('Report', ReportType);

@inputType('CreateReportInput', 'A new saved report.')
export class CreateReportInput extends NewNaming {
  @field(() => RangeType, 'The time that it is about.')
  range!: RangeType;

  @optionalField(() => ID, 'It counts only its members.')
  audience?: string | null;

  @field(() => QuestionType, 'What it asks.')
  question!: QuestionType;
}

@inputType('UpdateReportInput', 'An omitted field stays, and null clears one.')
export class UpdateReportInput extends NamingPatch {
  @optionalField(() => RangeType, 'Replaces the range.')
  range?: RangeType | null;

  @optionalField(() => ID, 'It counts only its members.')
  audience?: string | null;

  @optionalField(() => QuestionType, 'Replaces the question.')
  question?: QuestionType | null;
}
