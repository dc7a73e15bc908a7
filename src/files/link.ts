import type { ConsentReading } from './consent/reading.ts';
import type { ValueType } from './paths.ts';
import type { Column } from './survey.ts';

/** `refunded` is an order that was paid back. `credit` is the paying back, and no order. */
export type Standing = 'paid' | 'cancelled' | 'unpaid' | 'refunded' | 'credit' | 'silent';

/** Where a column's values go. */
export interface Link {
  readonly column: Column;
  readonly path: string;
  readonly type: ValueType;
  /** Who chose the path: the user, a known export, or the column's name. */
  readonly origin: 'user' | 'export' | 'name';
  readonly consent?: ConsentReading;
  readonly orderStatus?: (status: string) => Standing;
}
