// Amounts are added as whole millionths, so that 0.1 and 0.2 make exactly 0.3.
const UNITS = 1_000_000;

export function toUnits(amount: number): number {
  return Math.round(amount * UNITS);
}

export function fromUnits(units: number): number {
  return units / UNITS;
}
