// A report as its fields hold it. It is also kept in the URL, so that it can be linked to unsaved.
import type { Schema } from '../api/graphql.ts';
import type { EventMatch } from '../events/event-match-editor.tsx';
import type { Typed } from '../forms/fields.ts';
import type { Report } from './report.ts';

export const KINDS = {
  TREND: 'Trend',
  FUNNEL: 'Funnel',
  RETENTION: 'Retention',
  REVENUE: 'Revenue',
} as const;
export const MEASURES = { EVENTS: 'Events', PEOPLE: 'People', REVENUE: 'Revenue' } as const;
export const INTERVALS = { HOUR: 'Hour', DAY: 'Day', WEEK: 'Week', MONTH: 'Month' } as const;
export const UNITS = { DAY: 'days', WEEK: 'weeks', MONTH: 'months' } as const;

export type Kind = keyof typeof KINDS;
export type Interval = keyof typeof INTERVALS;

export type Range =
  | { readonly last: Typed; readonly unit: keyof typeof UNITS }
  | { readonly from: string; readonly to: string };

export interface Draft {
  readonly kind: Kind;
  /** A trend's event, a funnel's steps, or retention's start and return. */
  readonly matches: readonly EventMatch[];
  readonly measure: keyof typeof MEASURES;
  readonly interval: Interval;
  readonly breakdown: string;
  readonly windowDays: Typed;
  readonly range: Range;
  readonly audience: string | null;
}

export const matchOf = (event: string): EventMatch => ({ event, filter: null });

export const NONE = matchOf('');

const COMMON = {
  measure: 'EVENTS',
  interval: 'WEEK',
  breakdown: '',
  windowDays: 7,
  audience: null,
} as const;

export const BLANKS: Readonly<Record<Kind, Draft>> = {
  TREND: {
    ...COMMON,
    kind: 'TREND',
    matches: [matchOf('purchase')],
    range: { last: 12, unit: 'WEEK' },
  },
  FUNNEL: {
    ...COMMON,
    kind: 'FUNNEL',
    matches: ['view', 'cart-add', 'purchase'].map(matchOf),
    range: { last: 30, unit: 'DAY' },
  },
  RETENTION: {
    ...COMMON,
    kind: 'RETENTION',
    matches: ['purchase', 'purchase'].map(matchOf),
    interval: 'MONTH',
    range: { last: 12, unit: 'MONTH' },
  },
  REVENUE: { ...COMMON, kind: 'REVENUE', matches: [], range: { last: 30, unit: 'DAY' } },
};

export function draftOf({ question, range, audience }: Report): Draft {
  const { trend, funnel, retention } = question;
  const { last, unit, from, to } = range;
  const scope = {
    range: last && unit ? { last, unit } : { from: from ?? '', to: to ?? '' },
    audience: audience?.id ?? null,
  };

  if (trend) {
    const { match, measure, interval, breakdown } = trend;
    const own = { matches: [match], measure, interval, breakdown: breakdown ?? '' };
    return { ...BLANKS.TREND, ...own, ...scope };
  }
  if (funnel) {
    return { ...BLANKS.FUNNEL, matches: funnel.steps, windowDays: funnel.windowDays, ...scope };
  }
  if (!retention) return { ...BLANKS.REVENUE, ...scope };
  const { start, returning, interval } = retention;
  return { ...BLANKS.RETENTION, matches: [start, returning], interval, ...scope };
}

export function trendOf({ matches: [match = NONE], measure, interval, breakdown }: Draft) {
  return { match, measure, interval, breakdown: breakdown || null };
}

export function funnelOf({ matches, windowDays }: Draft) {
  return { steps: [...matches], windowDays: Number(windowDays) };
}

export function retentionOf({ matches: [start = NONE, returning = NONE], interval }: Draft) {
  return { start, returning, interval };
}

export function questionOf(draft: Draft): Schema<'ReportQuestionInput'> {
  if (draft.kind === 'TREND') return { trend: trendOf(draft) };
  if (draft.kind === 'FUNNEL') return { funnel: funnelOf(draft) };
  return draft.kind === 'RETENTION' ? { retention: retentionOf(draft) } : { revenue: true };
}

export function rangeOf({ range }: Draft): Schema<'RangeInput'> {
  return 'last' in range ? { ...range, last: Number(range.last) } : range;
}

/** What is still to be filled in before it can be asked. */
export function gapIn({ kind, matches, windowDays, range }: Draft): string | undefined {
  if (matches.some(({ event }) => !event)) return 'Choose an event.';
  if (kind === 'FUNNEL' && windowDays === '') return 'Say how many days people have.';
  if ('last' in range) return range.last === '' ? 'Say how far back to look.' : undefined;
  if (!range.from || !range.to) return 'Give the first and the last day.';
  return range.to <= range.from ? 'The last day cannot be before the first.' : undefined;
}

export function searchOf(draft: Draft): string {
  const { matches, range, audience, ...rest } = draft;
  const own = Object.entries(rest).filter(
    ([name, value]) => name === 'kind' || value !== BLANKS[draft.kind][name as keyof typeof rest],
  );
  const pairs = [
    ...own,
    ...Object.entries(range),
    ...matches.flatMap(({ event, filter }) => Object.entries({ event, filter: filter ?? '' })),
    ...(audience ? [['audience', audience]] : []),
  ];
  return new URLSearchParams(pairs.map((pair) => pair.map(String))).toString();
}

/** Whatever a link leaves out or garbles is as in a new report of its kind. */
export function draftIn(search: URLSearchParams): Draft | undefined {
  const choice = <Key extends string>(name: string, choices: Record<Key, string>) =>
    (Object.keys(choices) as Key[]).find((key) => key === search.get(name));
  const number = (name: string) => Number(search.get(name)) || undefined;
  const time = (name: string) => new Date(search.get(name) ?? '').toJSON() ?? undefined;

  const kind = choice('kind', KINDS);
  if (!kind) return undefined;
  const blank = BLANKS[kind];

  const filters = search.getAll('filter');
  const matches = search
    .getAll('event')
    .map((event, at) => ({ event, filter: filters[at] || null }));
  const fits = kind === 'FUNNEL' ? matches.length >= 2 : matches.length === blank.matches.length;
  const [last, unit, from, to] = [number('last'), choice('unit', UNITS), time('from'), time('to')];
  const fixed = from && to ? { from, to } : undefined;

  return {
    kind,
    matches: fits ? matches : blank.matches,
    measure: choice('measure', MEASURES) ?? blank.measure,
    interval: choice('interval', INTERVALS) ?? blank.interval,
    breakdown: search.get('breakdown') ?? '',
    windowDays: number('windowDays') ?? blank.windowDays,
    range: last && unit ? { last, unit } : (fixed ?? blank.range),
    audience: search.get('audience'),
  };
}
