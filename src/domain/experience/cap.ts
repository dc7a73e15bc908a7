import { integerBetween } from '../catalog/input.ts';
import { badInput } from '../common/refusal.ts';

const COUNT_MAX = 1_000_000;

/** At most `count` deliveries a person in any `hours`; ever, without `hours`. */
export interface Cap {
  readonly count: number;
  readonly hours: number | null;
}

export interface CapInput {
  readonly count: number;
  readonly hours?: number | null;
}

export function validCap(field: string, { count, hours = null }: CapInput): Cap {
  if (hours !== null && !(hours > 0 && Number.isFinite(hours))) {
    throw badInput(`${field}.hours`, 'The hours of a cap must be more than 0.');
  }
  return { count: integerBetween(`${field}.count`, count, 1, COUNT_MAX), hours };
}

export function optionalCap(input: CapInput | null | undefined): Cap | null {
  return input ? validCap('cap', input) : null;
}
