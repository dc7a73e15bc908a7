import { readNumber } from '../../../src/files/values/number.ts';

export interface NumberBounds {
  readonly min?: number;
  readonly max?: number;
  readonly isWhole?: boolean;
}

/** `1.500` is more likely a thousand and a half than a decimal with spare zeros. */
const PADDED_DECIMALS = /\.\d\d0$/;

function fits(number: number, { min = -Infinity, max = Infinity, isWhole }: NumberBounds): boolean {
  return number >= min && number <= max && (!isWhole || Number.isInteger(number));
}

function readingsOf(text: string): number[] {
  const { point, comma } = readNumber(text.trim().replace(/[.,]$/, ''));
  return [...new Set([point, comma])].filter((reading) => reading !== undefined);
}

/**
 * What a typist may have meant. `49,50` has one meaning, and `1.500` has two unless the bounds rule
 * one out. Someone whose browser writes numbers as the console does is taken to type them so.
 */
export function meaningsOf(text: string, bounds: NumberBounds, locale?: string): number[] {
  const readings = readingsOf(text);
  // A field may hold 5% as 5 or as 0.05.
  if (readings.length > 0 && text.includes('%')) {
    const either = new Set([...readingsOf(text.replace('%', '')), ...readings]);
    return [...either].filter((reading) => fits(reading, bounds));
  }

  const fitting = readings.filter((reading) => fits(reading, bounds));
  if (readings.length < 2) return fitting;

  // Nobody writes a count of one as 1,000.
  if (bounds.isWhole) return fitting.filter((reading) => Math.abs(reading) >= 1000);
  const writesPoint = (0.5).toLocaleString(locale).includes('.');
  return writesPoint && !PADDED_DECIMALS.test(text.trim())
    ? readings.slice(0, 1).filter((reading) => fits(reading, bounds))
    : fitting;
}

/** What is asked of a text that has no meaning, or more than one. */
export function questionAbout(meanings: readonly number[], bounds: NumberBounds): string {
  if (meanings.length > 1) return `Do you mean ${meanings.join(' or ')}?`;

  const { min, max, isWhole } = bounds;
  const wanted = `Give a ${isWhole ? 'whole ' : ''}number`;
  if (min !== undefined && max !== undefined) return `${wanted} from ${min} to ${max}.`;
  if (min !== undefined) return `${wanted} of ${min} or more.`;
  return max === undefined ? `${wanted}.` : `${wanted} up to ${max}.`;
}
