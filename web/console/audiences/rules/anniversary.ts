import { countOf } from '../../format/numbers.ts';

/** An anniversary's window as people say it. Only `between` has a first day of its own. */
export interface Window<Days = number> {
  when: 'today' | 'next' | 'exactly' | 'last' | 'between';
  firstDay: Days;
  days: Days;
}

export const NEXT_WEEK: Window = { when: 'next', firstDay: 0, days: 7 };

export function windowIn(value: unknown): Window {
  const [from, to] = value as [number, number];
  if (from === 0 && to === 0) return { ...NEXT_WEEK, when: 'today' };
  if (from === 0) return { when: 'next', firstDay: from, days: to };
  if (to === 0) return { when: 'last', firstDay: from, days: -from };
  return { when: from === to && from > 0 ? 'exactly' : 'between', firstDay: from, days: to };
}

export function daysOf({ when, firstDay, days }: Window<unknown>): unknown[] {
  const ends = {
    today: [0, 0],
    next: [0, days],
    exactly: [days, days],
    last: [-Number(days), 0],
    between: [firstDay, days],
  };
  return ends[when];
}

const dayWords = (day: number) =>
  `${countOf(Math.abs(day), 'day')} ${day < 0 ? 'ago' : 'from now'}`;

export function windowWords(value: unknown): string {
  const { when, firstDay, days } = windowIn(value);
  if (when === 'today') return 'today';
  if (when === 'exactly') return `in exactly ${countOf(days, 'day')}`;
  if (when !== 'between') return `in the ${when} ${countOf(days, 'day')}`;
  return firstDay === days ? dayWords(days) : `between ${dayWords(firstDay)} and ${dayWords(days)}`;
}
