import { type Activity, itemsOf, numberAt } from '../activity/activity.ts';

// Amounts are added as whole millionths, so that 0.1 and 0.2 make exactly 0.3.
const UNITS = 1_000_000;

export function toUnits(amount: number): number {
  return Math.round(amount * UNITS);
}

export function fromUnits(units: number): number {
  return units / UNITS;
}

/** The sum of price times quantity, in units. */
export function amountOfItems(activity: Activity): number | undefined {
  let total: number | undefined;
  for (const item of itemsOf(activity)) {
    const value = numberAt(item, 'value');
    if (value === undefined) continue;
    total = (total ?? 0) + toUnits(value * (numberAt(item, 'quantity') ?? 1));
  }
  return total;
}
