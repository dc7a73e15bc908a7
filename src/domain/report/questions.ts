// What a report asks, checked.
import type { Context } from '../catalog/context.ts';
import { boundedText } from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import type { ExchangeRate } from '../common/currency.ts';
import { badInput, limitExceeded, within } from '../common/refusal.ts';
import { DAY_MS, type Instant } from '../common/time.ts';
import { type EventMatchInput, validEventMatch } from '../journey/event-match-input.ts';
import { type Interval, type Period, periodOf, startsIn } from '../results/period.ts';
import { FIELD_NAME_LENGTH_MAX } from '../rules/place.ts';
import { type Pick, pickOf } from './pick.ts';

/** These two keep an answer small enough to be sent without holding up other requests. */
const TREND_POINTS_MAX = 10_000;
const COHORTS_MAX = 366;
const FUNNEL_STEPS_MAX = 20;
const WINDOW_DAYS_MAX = 36_500;

export type Measure = 'EVENTS' | 'PEOPLE' | 'REVENUE';

interface ReportInput {
  readonly from: Instant;
  readonly to: Instant;
  readonly audience?: string | null;
}

export interface TrendInput extends ReportInput {
  readonly match: EventMatchInput;
  readonly measure: Measure;
  readonly interval: Interval;
  readonly breakdown?: string | null;
  readonly groups?: number | null;
}

export interface FunnelInput extends ReportInput {
  readonly steps: readonly EventMatchInput[];
  readonly windowDays: number;
}

export interface RetentionInput extends ReportInput {
  readonly start: EventMatchInput;
  readonly returning: EventMatchInput;
  readonly interval: Interval;
}

export interface Question {
  readonly range: Period;
  readonly audienceId?: string;
}

export interface Periodic extends Question {
  readonly starts: readonly Instant[];
}

export interface TrendQuestion extends Periodic {
  readonly pick: Pick;
  readonly measure: Measure;
  readonly breakdown?: string;
  readonly groupsMax: number;
  /** To rank groups by revenue. */
  readonly rates: readonly ExchangeRate[];
}

export interface FunnelQuestion extends Question {
  readonly steps: readonly Pick[];
  readonly windowMs: number;
}

export interface RetentionQuestion extends Periodic {
  readonly start: Pick;
  readonly returning: Pick;
}

export function validPick(input: EventMatchInput, context: Context): Pick {
  return pickOf(validEventMatch(input, context), context.catalog);
}

/** A path that the table can look up, or nothing if it is blank. */
export function validPath(field: string, text: string | null | undefined): string | undefined {
  const path = boundedText(field, text, FIELD_NAME_LENGTH_MAX) ?? undefined;
  if (path === undefined || path.split('.').every(isPlainKey)) return path;
  throw badInput(field, 'A key in this path is empty, or holds a quote, a backslash or a star.');
}

/** A key that a JSON path can hold between quotes, and that is no wildcard there. */
export function isPlainKey(key: string): boolean {
  return /^[^"\\*\p{Cc}\p{Surrogate}]+$/u.test(key);
}

export function validQuestion(input: ReportInput, { catalog, now }: Context): Question {
  const { audience } = input;
  const audienceId =
    audience == null ? undefined : get(catalog, 'audiences', audience, 'audience').id;
  return { range: periodOf(input, 0, now), audienceId };
}

function validPeriodic(
  input: ReportInput & { interval: Interval },
  context: Context,
  max = context.limits.pageSize,
): Periodic {
  const question = validQuestion(input, context);
  const { timeZone } = context.catalog.settings;
  const starts = startsIn(question.range, input.interval, timeZone, max);
  return { ...question, starts };
}

export function validTrend(input: TrendInput, context: Context): TrendQuestion {
  const { measure, groups } = input;
  const { reportGroups } = context.limits;
  const pick = within('match', () => validPick(input.match, context));
  if (measure === 'REVENUE' && pick.event !== 'purchase') {
    throw badInput('match.event', 'Revenue comes from orders, so the event must be "purchase".');
  }
  if (groups != null && groups < 1) throw badInput('groups', 'Ask for at least 1 group.');
  if (groups != null && groups > reportGroups) {
    throw limitExceeded('reportGroups', `A trend has at most ${reportGroups} groups.`, 'groups');
  }

  const periodic = validPeriodic(input, context);
  const groupsThatFit = Math.max(1, Math.floor(TREND_POINTS_MAX / periodic.starts.length) - 1);
  return {
    ...periodic,
    pick,
    measure,
    breakdown: validPath('breakdown', input.breakdown),
    groupsMax: Math.min(groups ?? reportGroups, groupsThatFit),
    rates: context.catalog.settings.exchangeRates,
  };
}

export function validFunnel(input: FunnelInput, context: Context): FunnelQuestion {
  const { steps, windowDays } = input;
  if (steps.length === 0 || steps.length > FUNNEL_STEPS_MAX) {
    throw badInput('steps', `A funnel has 1 to ${FUNNEL_STEPS_MAX} steps, not ${steps.length}.`);
  }
  if (!(windowDays > 0 && windowDays <= WINDOW_DAYS_MAX)) {
    throw badInput('windowDays', `The window must be over 0 days, and at most ${WINDOW_DAYS_MAX}.`);
  }

  return {
    ...validQuestion(input, context),
    steps: steps.map((step, index) => within(`steps.${index}`, () => validPick(step, context))),
    windowMs: Math.round(windowDays * DAY_MS),
  };
}

export function validRetention(input: RetentionInput, context: Context): RetentionQuestion {
  return {
    ...validPeriodic(input, context, COHORTS_MAX),
    start: within('start', () => validPick(input.start, context)),
    returning: within('returning', () => validPick(input.returning, context)),
  };
}

/** The index of the period that starts then. Nothing stands for them all. */
export function periodAt({ starts }: Periodic, start: Instant | null | undefined) {
  if (start == null) return undefined;
  const index = starts.indexOf(start);
  if (index < 0) throw badInput('start', 'No period of this report starts at that time.');
  return index;
}
