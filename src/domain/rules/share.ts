// "In the top 10% by netSpent". A person is compared with a threshold, never with other people.
import type { FieldValue } from '../common/field.ts';
import type { Instant } from '../common/time.ts';
import type { Condition, Rule, RuleEnv, Threshold } from './rule.ts';

export const SHARE_NEEDS_KEY = 'A share goes by one value for each person, so name the key.';

export interface Share extends Condition {
  readonly operator: 'TOP_PERCENT' | 'BOTTOM_PERCENT';
  readonly value: number;
}

export function isShare(rule: Rule): rule is Share {
  if (rule.type !== 'condition') return false;
  return rule.operator === 'TOP_PERCENT' || rule.operator === 'BOTTOM_PERCENT';
}

/** Rules that ask for the same share have one threshold. The log holds these names. */
export function shareName({ field, key, operator, value }: Share): string {
  return JSON.stringify([field, key ?? null, operator, value]);
}

/** Gives the threshold that is in force at a time, if there is one yet. */
export function thresholdReader(
  share: Share,
  env: RuleEnv,
): (now: Instant) => Threshold | undefined {
  const name = shareName(share);
  return (now) => share.threshold ?? env.thresholds?.at(name, now);
}

/** Everyone exactly at the threshold is in. */
export function isInShare({ operator }: Share, threshold: Threshold, value: FieldValue): boolean {
  if (threshold.isDate ? !(value instanceof Date) : typeof value !== 'number') return false;
  const number = Number(value);
  return operator === 'TOP_PERCENT' ? number >= threshold.value : number <= threshold.value;
}

/** The numbers and the dates, in milliseconds, that people have in one field. */
export interface Population {
  readonly numbers: Float64Array;
  readonly dates: Float64Array;
}

/** The value that sorting would put at `index`, by quickselect. It reorders `values`. */
function nthSmallest(values: Float64Array, index: number): number {
  const at = (position: number) => values[position] as number;

  for (let [low, high] = [0, values.length - 1]; low < high; ) {
    const pivot = at((low + high) >>> 1);
    let [left, right] = [low, high];
    while (left <= right) {
      while (at(left) < pivot) left++;
      while (at(right) > pivot) right--;
      if (left > right) break;
      const held = at(left);
      values[left++] = at(right);
      values[right--] = held;
    }
    if (index <= right) high = right;
    else if (index >= left) low = left;
    else break;
  }
  return at(index);
}

/** The value of the last person whom the share reaches. It reorders the population. */
export function measureShare(share: Share, { numbers, dates }: Population): Threshold | undefined {
  const isDate = dates.length > numbers.length;
  const values = isDate ? dates : numbers;
  const among = values.length;
  if (among === 0) return undefined;

  // Rounding keeps 1.1% of 1,000 from coming to a hair over 11.
  const count = Math.max(1, Math.ceil(Number(((among * share.value) / 100).toPrecision(12))));
  const value = nthSmallest(values, share.operator === 'TOP_PERCENT' ? among - count : count - 1);
  return { value, among, ...(isDate && { isDate }) };
}
