import {
  type Activity,
  categoriesOf,
  hasKnownTime,
  itemsOf,
  makesActive,
  nameOf,
  textAt,
  valueAt,
} from '../activity/activity.ts';
import { DAY_MS, hourIn, type Instant } from '../common/time.ts';
import {
  type Cell,
  type Cells,
  entriesIn,
  ledger,
  max,
  min,
  numberIn,
  recent,
  setItem,
  sum,
  table,
} from './cells.ts';

const SESSION_STARTS: readonly unknown[] = [1, '1', true];

export const ENGAGEMENT_CELLS = [
  'eventCount',
  'firstSeen',
  'events',
  'pageviewCount',
  'lastEvent',
  'domains',
  'paths',
  'channels',
  'categories',
  'lastSeen',
  'activeDays',
  'eventsByHour',
  'eventsByDevice',
  'sessions',
  'sessionStarts',
] as const;
type Name = (typeof ENGAGEMENT_CELLS)[number];

/** Counts, times and sets: what a person did, where and how often. */
export function recordEngagement(
  activity: Activity,
  record: (name: Name, cell: Cell) => void,
): void {
  const { attributes, time: at } = activity;
  const addTo = (name: Name, item: string | undefined) => item && record(name, setItem(item, at));
  const countIn = (name: Name, key: string | undefined) =>
    key && record(name, table(key, sum(1, at)));

  record('eventCount', sum(1, at));
  record('firstSeen', min(at, at));
  countIn('events', nameOf(activity));
  if (activity.type === 'view') record('pageviewCount', sum(1, at));
  if (hasKnownTime(activity)) record('lastEvent', table(nameOf(activity), max(at, at)));

  const page = pageOf(textAt(attributes, 'site', 'url'));
  addTo('domains', page?.hostname);
  addTo('paths', page?.pathname);
  addTo('channels', textAt(attributes, 'channel'));
  for (const category of itemsOf(activity).flatMap(categoriesOf)) addTo('categories', category);

  if (!makesActive(activity)) return;
  record('lastSeen', max(at, at));
  record('activeDays', ledger(String(dayOf(at)), sum(1, at)));
  countIn('eventsByHour', String(hourIn(activity.zone ?? 'UTC', at)));
  countIn('eventsByDevice', textAt(attributes, 'site', 'device'));

  const sessionId = textAt(attributes, 'sessionId');
  if (sessionId !== undefined) record('sessions', recent(sessionId, max(1, at)));
  else if (SESSION_STARTS.includes(valueAt(attributes, '_sesstart')))
    record('sessionStarts', sum(1, at));
}

/** Whether they may have had an event of this type or name since then. It can only say no for sure. */
export function mayHaveDone(
  facts: Cells,
  event: string,
  since: Instant,
  valuesMax: number,
): boolean {
  const lastTimes = entriesIn(facts.get('lastEvent'));
  // A full table may have dropped the name, and custom events are listed by their own names.
  if (lastTimes.size >= valuesMax || event === 'custom') return true;
  return (numberIn(lastTimes.get(event)) ?? Number.NEGATIVE_INFINITY) >= since;
}

export function dayOf(instant: Instant): number {
  return Math.floor(instant / DAY_MS);
}

const NO_HOST = 'http://no-host.invalid';

/** Takes a whole URL, one without its scheme, or a bare path. */
function pageOf(url: string | undefined): { hostname?: string; pathname: string } | undefined {
  if (url === undefined) return undefined;
  const isPath = url.startsWith('/') && !url.startsWith('//');
  const whole = isPath || url.includes('//') ? url : `//${url}`;
  const parsed = URL.parse(whole, NO_HOST);
  if (parsed === null) return undefined;
  return { hostname: isPath ? undefined : parsed.hostname, pathname: parsed.pathname };
}
