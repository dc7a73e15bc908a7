import { ORDER_STATUS } from '../order-status.ts';
import { ORDER_ID, ORDER_TOTAL } from '../orders.ts';
import { CURRENCY, REFUNDED } from '../paths.ts';
import type { KnownExport } from './known-export.ts';

const TIMES = ['Created date (UTC)', 'Created (UTC)'];

/** One row a payment. Its `Customer ID` is Stripe's own, and would match nobody's `userId`. */
export const STRIPE_PAYMENTS: KnownExport = {
  name: 'Stripe payments',
  event: 'purchase',
  signatures: TIMES.map((time) => ['id', time, 'Amount', 'Amount Refunded', 'Customer Email']),
  columns: [
    ['id', ORDER_ID],
    ...TIMES.map((time) => [time, 'timestamp'] as const),
    ['Amount', ORDER_TOTAL],
    ['Amount Refunded', REFUNDED, 'number'],
    ['Currency', CURRENCY],
    ['Status', ORDER_STATUS],
    ['Customer Email', 'email'],
    ['Customer ID', 'profile.stripeCustomerId', 'text'],
  ],
  keepsOtherColumns: false,
};
