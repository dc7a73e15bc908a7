import { AMOUNT_PATHS } from '../../../../src/domain/activity/schema.ts';
import { graphql, type ResultOf, type Schema } from '../../api/graphql.ts';
import { countOf } from '../../format/numbers.ts';
import { humanize } from '../../format/words.ts';
import { numberOrNull, type Typed } from '../../forms/fields.ts';

export const ComputedFields = graphql(`
  query ComputedFields {
    computedFields {
      id slug name description version progress
      formula { aggregate filter value valueType key oncePer windowDays }
    }
  }
`);

export type ComputedField = ResultOf<typeof ComputedFields>['computedFields'][number];
type Formula = ComputedField['formula'];

export function holdsMoney({ formula: { aggregate, value, valueType } }: ComputedField): boolean {
  const isOfAmount = value?.split('*').some((path) => AMOUNT_PATHS.includes(path.trim())) ?? false;
  return isOfAmount && valueType === 'number' && aggregate !== 'SET';
}

export const AGGREGATES = {
  COUNT: 'Number of events',
  SUM: 'Sum',
  MAX: 'Highest or latest',
  MIN: 'Lowest or earliest',
  LATEST: 'Most recent value',
  FIRST: 'First value',
  SET: 'List of values',
  MAP: 'Breakdown',
};

const BY_EVENT = /^FILTER event (?:= ("[\w-]+")|IN \(("[\w-]+"(?:, "[\w-]+")*)\))$/;

/** The event types, if the filter asks for nothing else. */
function eventsIn(filter: string | null): string[] | undefined {
  if (filter === null || filter === 'FILTER *') return [];
  const [, one, several] = BY_EVENT.exec(filter) ?? [];
  return (one ?? several)?.split(', ').map((quoted) => quoted.slice(1, -1));
}

export function filterFor(events: readonly string[]): string | null {
  if (events.length === 0) return null;
  return `FILTER event IN (${events.map((type) => `"${type}"`).join(', ')})`;
}

export function formulaValues(formula?: Formula) {
  const events = eventsIn(formula?.filter ?? null);
  return {
    aggregate: formula?.aggregate ?? 'COUNT',
    events: events ?? [],
    /** Takes the place of `events`, unless it is `null`. */
    filter: events ? null : (formula?.filter ?? null),
    value: formula?.value ?? '',
    valueType: formula?.valueType ?? null,
    key: formula?.key ?? '',
    oncePer: formula?.oncePer ?? '',
    windowDays: (formula?.windowDays ?? '') as Typed,
  };
}

export function formulaInput(values: ReturnType<typeof formulaValues>): Schema<'FormulaInput'> {
  const { aggregate, value, key } = values;
  const readsValue = aggregate !== 'COUNT' && value !== '';
  return {
    aggregate,
    filter: values.filter === null ? filterFor(values.events) : values.filter.trim() || null,
    value: readsValue ? value : null,
    valueType: readsValue ? values.valueType : null,
    key: aggregate === 'MAP' ? key : null,
    oncePer: values.oncePer || null,
    windowDays: numberOrNull(values.windowDays),
  };
}

/** "Sum of transaction total, over purchase events in the last 30 days" */
export function describeFormula({
  aggregate,
  filter,
  value,
  key,
  oncePer,
  windowDays,
}: Formula): string {
  const words = (path: string) =>
    path
      .split('*')
      .map((factor) => humanize(factor.trim()).toLowerCase())
      .join(' times ');
  const events = eventsIn(filter);
  const kinds = events ? events.map(words).join(' and ') || 'all' : 'chosen';

  return [
    aggregate === 'COUNT' ? `Number of ${kinds} events` : AGGREGATES[aggregate],
    value && `of ${words(value)}`,
    key && `by ${words(key)}`,
    aggregate !== 'COUNT' && `over ${kinds} events`,
    windowDays && `in the last ${countOf(windowDays, 'day')}`,
    oncePer && `(once for each ${words(oncePer)})`,
  ]
    .filter(Boolean)
    .join(' ');
}
