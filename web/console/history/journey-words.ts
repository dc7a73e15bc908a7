// A journey's definition, as history tells it.
import { formatSeconds } from '../format/dates.ts';
import { formatValue, isRecord } from '../format/values.ts';

const KINDS: Readonly<Record<string, string>> = {
  send: 'a message',
  wait: 'a wait',
  waitFor: 'a wait for an event',
  branch: 'a branch',
  split: 'a split',
  update: 'an update of the person',
  exit: 'an exit',
};

const WEEKDAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

export const JOURNEY_FIELD_NAMES = {
  'trigger.event.event': 'Starts at the event',
  'trigger.event.filter': 'If the event matches',
  'trigger.audience': 'Starts on entering',
  'trigger.includeCurrent': 'Also for current members',
  'trigger.date.field': 'Starts by the date in',
  'trigger.date.offsetDays': 'Days after the date',
  'trigger.date.yearly': 'Every year',
  'trigger.date.at': 'Time of day',
  'trigger.product.change': 'Starts by the product change',
  'trigger.product.interest': 'For those who',
  'trigger.product.withinDays': 'Days since they did',
  'trigger.product.minDropPercent': 'Smallest drop in percent',
  key: 'A run for each',
  reentry: 'Starts again',
  reentryGapSeconds: 'Gap between runs',
  exitOn: 'Ends at',
  seconds: 'Wait',
  percents: 'Arms',
  'match.event': 'Waits for',
  'match.filter': 'If the event matches',
  'match.sameKey': "Only with the run's key",
  'match.step': 'About the message of',
};

export const stepKindInWords = (kind: unknown) => KINDS[String(kind)] ?? 'a step';

const bare = (filter: unknown) => String(filter).replace(/^FILTER /, '');

function exitInWords({ event, filter, sameKey }: Readonly<Record<string, unknown>>): string {
  return [event, filter && `where ${bare(filter)}`, sameKey && "with the run's key"]
    .filter(Boolean)
    .join(' ');
}

function caseInWords({ person, event }: Readonly<Record<string, unknown>>, index: number): string {
  const parts = [person && `the person: ${bare(person)}`, event && `the event: ${bare(event)}`];
  return `Case ${index + 1}, ${parts.filter(Boolean).join(', and ')}`;
}

/** Nothing, for a field that needs no words of its own. */
export function journeyValueInWords(path: string, value: unknown): string | undefined {
  if (typeof value === 'number' && ['seconds', 'reentryGapSeconds'].includes(path)) {
    return value > 0 ? formatSeconds(value) : '';
  }
  if (!Array.isArray(value)) return undefined;
  if (path === 'exitOn') return value.filter(isRecord).map(exitInWords).join('\n');
  if (path === 'cases') return value.filter(isRecord).map(caseInWords).join('\n');
  if (path === 'percents') return value.map((percent) => `${percent}%`).join(', ');
  return path === 'weekdays' ? formatValue(value.map((day) => WEEKDAYS[day - 1])) : undefined;
}

/** A line for each step of `Journey.steps`, with those in its paths set in under it. */
export function stepLines(steps: unknown, depth = 0): string[] {
  if (Array.isArray(steps)) return steps.flatMap((step) => stepLines(step, depth));
  if (!isRecord(steps)) return [];

  const kind = Object.keys(KINDS).find((each) => steps[each]);
  if (!kind || !steps.id) {
    return ['cases', 'steps', 'then', 'otherwise'].flatMap((key) => stepLines(steps[key], depth));
  }
  const line = `${'– '.repeat(depth)}${steps.name ?? steps.id}: ${stepKindInWords(kind)}`;
  return [line, ...(kind === 'update' ? [] : stepLines(steps[kind], depth + 1))];
}
