import { ORDER_STATUS } from '../order-status.ts';
import { ORDER_ID, ORDER_TOTAL } from '../orders.ts';
import { CURRENCY, REFUNDED, take } from '../paths.ts';
import type { KnownExport } from './known-export.ts';

const TIMES = ['Created date (UTC)', 'Created (UTC)'];
const DISPUTED = '(disputed amount)';
const DISPUTE_STATUS = '(dispute status)';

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
    ['Disputed Amount', DISPUTED, 'number'],
    ['Dispute Status', DISPUTE_STATUS, 'text'],
  ],
  keepsOtherColumns: false,

  /** A lost dispute took the money back, though the payment stays `Paid`. */
  events(row) {
    const disputed = take(row, DISPUTED);
    if (/^lost$/i.test(String(take(row, DISPUTE_STATUS)))) {
      const total = Number(row.get(ORDER_TOTAL) ?? 0);
      row.set(
        REFUNDED,
        Math.min(total, Number(row.get(REFUNDED) ?? 0) + Number(disputed ?? total)),
      );
    }
    return [row];
  },
};
