import { filterInWords, filterValues } from '../events/event-filter.ts';
import type { EventMatch } from '../events/event-match-editor.tsx';
import { standardWords } from '../events/words.ts';
import { accountTimeZone, formatDate, formatDateTime } from '../format/dates.ts';
import { humanize } from '../format/words.ts';
import { lowerFirst } from '../journeys/words.ts';
import { localTime } from './days.ts';
import { type Draft, INTERVALS, type Interval, MEASURES, type Range, UNITS } from './draft.ts';

export function matchInWords({ event, filter }: EventMatch): string {
  const conditions = filter ? ` (${filterInWords(filterValues(filter))})` : '';
  return (standardWords(event, 'past') ?? event) + conditions;
}

export function rangeInWords(range: Range): string {
  if (!('last' in range))
    return `${formatDate(range.from)} to ${formatDate(Date.parse(range.to) - 1)}`;
  if (range.last !== 1) return `Last ${range.last} ${UNITS[range.unit]}`;
  return { DAY: 'Today', WEEK: 'This week', MONTH: 'This month' }[range.unit];
}

/** A name to offer when it is saved. */
export function titleOf({ kind, matches, measure, interval, breakdown }: Draft): string {
  const events = matches.map(({ event }) => lowerFirst(humanize(event)));
  if (kind === 'FUNNEL') return `From ${events[0]} to ${events.at(-1)}`;
  if (kind === 'RETENTION') return `Retention by ${interval.toLowerCase()}`;
  if (kind === 'REVENUE') return 'Revenue by campaign, journey and broadcast';

  const what = measure === 'REVENUE' ? MEASURES.REVENUE : `${MEASURES[measure]} (${events[0]})`;
  return `${what} by ${interval.toLowerCase()}${breakdown && ` and ${lowerFirst(humanize(breakdown))}`}`;
}

/** Names the hour, day, week or month that starts then. Under a heading, a week is its first day. */
export function periodInWords(start: string, interval: Interval, standsAlone = false): string {
  if (interval === 'HOUR') return formatDateTime(start);
  if (interval === 'WEEK' && standsAlone) return `the week of ${formatDate(start)}`;
  if (interval !== 'MONTH') return formatDate(start);
  const timeZone = accountTimeZone();
  return new Date(start).toLocaleString('en', { month: 'short', year: 'numeric', timeZone });
}

export function periodCell(start: string, interval: Interval) {
  return { text: periodInWords(start, interval), value: localTime(start, interval === 'HOUR') };
}

export const periodHeading = (interval: Interval) =>
  interval === 'WEEK' ? 'Week of' : INTERVALS[interval];
