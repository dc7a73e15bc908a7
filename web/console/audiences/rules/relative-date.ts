export const UNITS = {
  s: 'second',
  m: 'minute',
  h: 'hour',
  d: 'day',
  w: 'week',
  M: 'month',
  y: 'year',
};

export interface RelativeDate {
  readonly sign: '-' | '+';
  /** Empty while it is being typed. */
  readonly amount: string;
  readonly unit: keyof typeof UNITS;
}

/** Reads `now` and `now-7d`. */
export function relativeDateIn(value: unknown): RelativeDate | undefined {
  const match = /^now(?:([+-])(\d*)([smhdwMy]))?$/.exec(String(value));
  if (!match) return undefined;
  const [, sign = '-', amount = '0', unit = 'd'] = match;
  return { sign, amount, unit } as RelativeDate;
}

export const writeRelativeDate = ({ sign, amount, unit }: RelativeDate) =>
  `now${sign}${amount}${unit}`;
