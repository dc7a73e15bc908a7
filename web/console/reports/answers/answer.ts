import type { Draft } from '../draft.ts';

export interface Scope {
  readonly from: string;
  readonly to: string;
  readonly audience: string | null;
}

export interface AnswerProps {
  name: string;
  draft: Draft;
  scope: Scope;
  /** The server's time. */
  now: string;
  onChange(draft: Draft): void;
}

/** The first of them is the brand's. Neighbours differ in hue. */
const COLORS = [
  'brand',
  'orange',
  'green',
  'pink',
  'cyan',
  'yellow',
  'grape',
  'lime',
  'red',
  'blue',
];

export const colorAt = (index: number) => (COLORS[index] ? `${COLORS[index]}.5` : 'gray.5');

export const SERIES_MAX = COLORS.length;
