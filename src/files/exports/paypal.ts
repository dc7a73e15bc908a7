import { quote } from '../../domain/activity/attributes.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { ORDER_STATUS, REFUNDED_WHOLE } from '../order-status.ts';
import { ORDER_ID, ORDER_TOTAL } from '../orders.ts';
import { CURRENCY, TIME_OF_DAY, TIME_ZONE, take, type Values } from '../paths.ts';
import type { KnownExport } from './known-export.ts';

const KIND = '(kind of transaction)';
const PAYEE = '(payee)';
const REFERENCE = '(refunded order)';

function isPayment(row: Values): boolean {
  return /payment( received)?$/i.test(String(row.get(KIND))) && Number(row.get(ORDER_TOTAL)) > 0;
}

function isRefund(row: Values): boolean {
  const isPaidBack = /(refund|reversal|chargeback)$/i.test(String(row.get(KIND)));
  return isPaidBack && Number(row.get(ORDER_TOTAL)) < 0 && !row.get('transaction.cancelled');
}

/** One row a movement of money, among them the shop's own purchases and withdrawals. */
export const PAYPAL_ACTIVITY: KnownExport = {
  name: 'PayPal activity',
  event: 'purchase',
  signatures: [['Type', 'Gross', 'From Email Address', 'To Email Address', 'Transaction ID']],
  columns: [
    ['Date', 'timestamp'],
    ['Time', TIME_OF_DAY, 'text'],
    ['TimeZone', TIME_ZONE, 'text'],
    ['Name', 'profile.name'],
    ['Type', KIND, 'text'],
    ['Status', ORDER_STATUS],
    ['Currency', CURRENCY],
    ['Gross', ORDER_TOTAL],
    ['From Email Address', 'email'],
    ['To Email Address', PAYEE, 'text'],
    ['Transaction ID', ORDER_ID],
    ['Reference Txn ID', REFERENCE, 'text'],
  ],
  keepsOtherColumns: false,

  check(row) {
    if (isPayment(row) || (isRefund(row) && row.has(PAYEE))) return;
    const kind = quote(String(row.get(KIND) ?? ''));
    throw badInput('Type', `The row is no customer's payment or refund: ${kind}.`);
  },

  events(row) {
    if (isRefund(row)) {
      row.set('event', 'refund').set(ORDER_TOTAL, -Number(row.get(ORDER_TOTAL)));
      row.set('email', String(row.get(PAYEE)).toLowerCase());
      if (row.has(REFERENCE)) row.set(ORDER_ID, String(row.get(REFERENCE)));
    }
    // A payment's status may say that it was refunded, but the refund has a row of its own.
    for (const path of [KIND, PAYEE, REFERENCE, REFUNDED_WHOLE]) take(row, path);
    return [row];
  },
};
