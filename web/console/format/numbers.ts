const NUMBER = new Intl.NumberFormat('en', { maximumFractionDigits: 2 });
const EXACT = new Intl.NumberFormat('en', { maximumSignificantDigits: 15, useGrouping: false });
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });
const PERCENT = new Intl.NumberFormat('en', { style: 'percent', maximumFractionDigits: 1 });

/** 12,345.68 */
export const formatNumber = (value: number) => NUMBER.format(value);

/** For someone's own data, which may be a year, a code or a fine measure: 2019, 0.125. */
export const formatExact = (value: number) =>
  Number.isInteger(value) ? String(value) : EXACT.format(value);

/** 12.3K, for the axes of charts. */
export const formatCompact = (value: number) => COMPACT.format(value);

/** 0.123 is 12.3%. */
export const formatPercent = (share: number) => PERCENT.format(share);

/** "1 stage", "1,200 stages" */
export function countOf(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

export const formatPeople = (count: number) => countOf(count, 'person', 'people');
