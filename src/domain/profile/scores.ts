import {
  type Activity,
  categoriesOf,
  itemsOf,
  makesActive,
  valueAt,
} from '../activity/activity.ts';
import { DAY_MS, type Instant } from '../common/time.ts';
import { type Cells, entriesIn, numberIn, type Recorder, sum, table } from './cells.ts';
import { dayOf } from './engagement.ts';

/** Activity this old counts for nothing, so a person silent this long needs no more timers. */
const HORIZON_DAYS = 365;

/**
 * Scores and affinities step on each whole day since the person was last seen. That spreads the
 * work over the day, where stepping at midnight would do everybody at once.
 */
function idleDays(lastSeen: Instant, now: Instant): number {
  return Math.min(HORIZON_DAYS, Math.max(0, Math.floor((now - lastSeen) / DAY_MS)));
}

export function nextScoreStep(facts: Cells, now: Instant): Instant | undefined {
  const lastSeen = numberIn(facts.get('lastSeen'));
  if (lastSeen === undefined) return undefined;
  const idle = idleDays(lastSeen, now);
  return idle < HORIZON_DAYS ? lastSeen + (idle + 1) * DAY_MS : undefined;
}

/** Whole numbers, so that a sum of them is the same in any order. */
function decayed(weight: number, ageDays: number, halfLifeDays: number): number {
  if (ageDays >= HORIZON_DAYS) return 0;
  return Math.round(weight * 2 ** (-ageDays / halfLifeDays) * PRECISION);
}

const PRECISION = 1_000_000;

export interface Scores {
  readonly quantity: number;
  readonly frequency: number;
  readonly recency: number;
  readonly intensity: number;
  readonly momentum: number;
}

/** The formulas are set out in docs/people/profiles.md. */
export function scoresOf(facts: Cells, now: Instant): Scores | undefined {
  const lastSeen = numberIn(facts.get('lastSeen'));
  if (lastSeen === undefined) return undefined;

  const idle = idleDays(lastSeen, now);
  const days = entriesIn(facts.get('activeDays'));
  let events = 0;
  let daysOfLast90 = 0;
  let recentEvents = 0;
  for (const [day, cell] of days) {
    const age = dayOf(lastSeen) - Number(day) + idle;
    const count = numberIn(cell) ?? 0;
    events += count;
    if (age < 90) daysOfLast90 += 1;
    recentEvents += decayed(count, age, 7);
  }

  return {
    quantity: toScore(Math.log1p(events) / Math.log1p(200)),
    frequency: toScore(Math.sqrt(daysOfLast90 / 30)),
    recency: toScore(2 ** (-idle / 14)),
    intensity: toScore(Math.log(events / days.size) / Math.log(20)),
    momentum: toScore(Math.log1p(recentEvents / PRECISION) / Math.log1p(30)),
  };
}

function toScore(fraction: number): number {
  return Math.round(100 * Math.min(1, fraction));
}

/** A table of interest by day and topic, keyed `day:topic`. */
export const INTEREST = 'interest';

const INTEREST_WEIGHTS: Partial<Record<Activity['type'], number>> = {
  purchase: 3,
  checkout: 2,
  'cart-add': 2,
  'cart-remove': 0,
  refund: 0,
};

export function recordInterest(activity: Activity, record: Recorder): void {
  const weight = INTEREST_WEIGHTS[activity.type] ?? 1;
  if (weight === 0 || !makesActive(activity)) return;

  const topics = new Set([...itemsOf(activity).flatMap(categoriesOf), ...pageTopicsOf(activity)]);
  for (const topic of topics) {
    record(INTEREST, table(`${dayOf(activity.time)}:${topic}`, sum(weight, activity.time)));
  }
}

/** `site.topics` is a list, or text with commas as in a page's keywords. */
function pageTopicsOf({ attributes }: Activity): string[] {
  const sent = valueAt(attributes, 'site', 'topics');
  const topics = typeof sent === 'string' ? sent.split(',') : sent;
  if (!Array.isArray(topics)) return [];
  return topics.flatMap((topic) => (typeof topic === 'string' && topic.trim()) || []);
}

export function affinitiesOf(facts: Cells, now: Instant, valuesMax: number): Map<string, number> {
  const lastSeen = numberIn(facts.get('lastSeen')) ?? now;
  const today = dayOf(lastSeen) + idleDays(lastSeen, now);

  const interest = new Map<string, number>();
  for (const [key, cell] of entriesIn(facts.get(INTEREST), valuesMax)) {
    const topic = key.slice(key.indexOf(':') + 1);
    const weight = decayed(numberIn(cell) ?? 0, today - dayOf(cell.at), 30);
    interest.set(topic, (interest.get(topic) ?? 0) + weight);
  }

  const affinities = new Map<string, number>();
  for (const [topic, weight] of interest) {
    const affinity = Math.round(1000 * (1 - 2 ** (-weight / PRECISION / 3))) / 1000;
    if (affinity > 0) affinities.set(topic, affinity);
  }
  return affinities;
}
