// A formula's filter as the dialog holds it: some kinds of event, and conditions on them.
import { EVENT_TYPES } from '../../../../src/domain/activity/schema.ts';
import { type EventFilter, filterText, filterValues } from '../../events/event-filter.ts';

export interface CountedEvents {
  /** Types, and the names of custom events. None stands for all. */
  readonly events: string[];
  readonly filter: EventFilter;
}

const TEXT = String.raw`"(?:[^"\\]|\\.)*"`;
const KINDS = `(?:event|name) (?:= ${TEXT}|IN \\(${TEXT}(?:, ${TEXT})*\\))`;
const EVENTS = `${KINDS}|OR \\(${KINDS}, ${KINDS}\\)`;
const STARTS_WITH_EVENTS = new RegExp(`^FILTER (?:(${EVENTS})|AND \\((${EVENTS}), (.+)\\))$`);

const isType = (event: string) => (EVENT_TYPES as readonly string[]).includes(event);

function eventsClause(events: readonly string[]): string {
  const among = (path: string, texts: readonly string[]) =>
    texts.length > 0
      ? [`${path} IN (${texts.map((text) => JSON.stringify(text)).join(', ')})`]
      : [];
  const custom = events.filter((event) => !isType(event));
  const clauses = [...among('event', events.filter(isType)), ...among('name', custom)];
  return clauses.length > 1 ? `OR (${clauses.join(', ')})` : clauses.join();
}

export function filterOf({ events, filter }: CountedEvents): string | null {
  const conditions = filterText(filter);
  if (events.length === 0) return conditions;
  if (conditions === null) return `FILTER ${eventsClause(events)}`;
  // The new line ends a comment.
  return `FILTER AND (${eventsClause(events)}, (${conditions.replace(/^FILTER\b/i, '')}\n))`;
}

/** A filter that says more than the pickers can stays FilterQL, whole. */
export function countedEventsIn(text: string | null = null): CountedEvents {
  const whole = { events: [], filter: filterValues(text === 'FILTER *' ? null : text) };
  const [, alone, first, rest] = STARTS_WITH_EVENTS.exec(text ?? '') ?? [];
  const clause = alone ?? first;
  if (!clause) return whole;

  const events = (clause.match(new RegExp(TEXT, 'g')) ?? []).map((each) =>
    each.slice(1, -1).replace(/\\(.)/g, '$1'),
  );
  const saysTheSame = eventsClause(events) === clause.replace(/^(\w+) = (.+)$/, '$1 IN ($2)');
  const spellings = rest ? [`FILTER ${rest}`, `FILTER AND (${rest})`] : [null];
  const filter = spellings.map(filterValues).find((each) => each.text === null);
  return saysTheSame && filter ? { events, filter } : whole;
}
