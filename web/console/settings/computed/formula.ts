import { AMOUNT_PATHS } from '../../../../src/domain/activity/schema.ts';
import { graphql, type ResultOf, type Schema } from '../../api/graphql.ts';
import { filterInWords } from '../../events/event-filter.ts';
import { countOf } from '../../format/numbers.ts';
import { humanize } from '../../format/words.ts';
import { numberOrNull, type Typed } from '../../forms/fields.ts';
import { countedEventsIn, filterOf } from './counted-events.ts';

export const ComputedFields = graphql(`
  query ComputedFields {
    computedFields {
      id slug name description version progress
      formula { aggregate expression filter value valueType key oncePer windowDays }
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
  ARITHMETIC: 'Arithmetic on other fields',
};

export function formulaValues(formula?: Formula) {
  return {
    aggregate: formula?.aggregate ?? 'COUNT',
    expression: formula?.expression ?? '',
    ...countedEventsIn(formula?.filter),
    value: formula?.value ?? '',
    valueType: formula?.valueType ?? null,
    key: formula?.key ?? '',
    oncePer: formula?.oncePer ?? '',
    windowDays: (formula?.windowDays ?? '') as Typed,
  };
}

export function formulaInput(values: ReturnType<typeof formulaValues>): Schema<'FormulaInput'> {
  const { aggregate, value, key } = values;
  if (aggregate === 'ARITHMETIC') return { aggregate, expression: values.expression };

  const readsValue = aggregate !== 'COUNT' && value !== '';
  return {
    aggregate,
    filter: filterOf(values),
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
  expression,
  filter,
  value,
  key,
  oncePer,
  windowDays,
}: Formula): string {
  if (expression) return expression;

  const words = (path: string) =>
    path
      .split('*')
      .map((factor) => humanize(factor.trim()).toLowerCase())
      .join(' times ');
  const counted = countedEventsIn(filter);
  const isWritten = counted.filter.text !== null;
  const kinds = isWritten ? 'chosen' : counted.events.map(words).join(' and ') || 'all';
  const conditions = !isWritten && filterInWords(counted.filter);

  return [
    aggregate === 'COUNT' ? `Number of ${kinds} events` : AGGREGATES[aggregate],
    value && `of ${words(value)}`,
    key && `by ${words(key)}`,
    aggregate !== 'COUNT' && `over ${kinds} events`,
    conditions && `where ${conditions}`,
    windowDays && `in the last ${countOf(windowDays, 'day')}`,
    oncePer && `(once for each ${words(oncePer)})`,
  ]
    .filter(Boolean)
    .join(' ');
}
