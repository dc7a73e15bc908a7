import { badInput } from '../../domain/common/refusal.ts';
import { inheritFromFirstRow, ORDER_ID } from '../orders.ts';
import { EMAIL_CONSENT, take } from '../paths.ts';
import { type KnownExport, passiveEvent } from './known-export.ts';

const CANCELLED = '(cancels the order)';
const REFUNDED = '(refund)';

/**
 * One row a line item, with the order's own columns on its first row alone. Statuses are left
 * out, so that a later export of the same order gives the same events.
 */
export const SHOPIFY_ORDERS: KnownExport = {
  name: 'Shopify orders',
  signatures: [
    ['Name', 'Email', 'Lineitem quantity'],
    ['Name', 'Email', 'Lineitem sku'],
    ['Name', 'Email', 'Lineitem name'],
    ['Name', 'Email', 'Financial Status'],
  ],
  columns: [
    ['Name', ORDER_ID],
    ['Email', 'email'],
    ['Created at', 'timestamp'],
    ['Total', 'transaction.total'],
    ['Subtotal', 'transaction.subTotal'],
    ['Taxes', 'transaction.totalTax'],
    ['Lineitem sku', 'item.sku'],
    ['Lineitem name', 'item.name'],
    ['Lineitem price', 'item.value'],
    ['Lineitem quantity', 'item.quantity'],
    ['Billing Name', 'profile.name'],
    ['Billing Phone', 'profile.phone'],
    ['Billing Company', 'profile.organization.name'],
    ['Billing Street', 'profile.address.streetAddress'],
    ['Billing City', 'profile.address.addressLocality'],
    ['Billing Province', 'profile.address.addressRegion'],
    ['Billing Zip', 'profile.address.postalCode'],
    ['Billing Country', 'profile.address.addressCountry'],
    ['Accepts Marketing', EMAIL_CONSENT],
    ['Cancelled at', CANCELLED, 'text'],
    ['Refunded Amount', REFUNDED, 'number'],
  ],
  keepsOtherColumns: false,

  events(row, { memory }) {
    if (!row.has(ORDER_ID)) throw badInput('Name', 'The row has no order number in "Name".');

    const consent = take(row, EMAIL_CONSENT);
    const refunded = take(row, REFUNDED);
    if (take(row, CANCELLED)) row.set('transaction.cancelled', true);
    inheritFromFirstRow(row.set('event', 'purchase'), memory);

    const timestamp = row.get('timestamp');
    const events = [row];

    // Dated at the order, an old answer gives way to whatever the person has chosen since.
    if (consent !== undefined)
      events.push(passiveEvent(row, { timestamp, [EMAIL_CONSENT]: consent }));

    // The export has no time for a refund. A cancelled order was never counted as spent.
    if (refunded && !row.has('transaction.cancelled')) {
      events.push(
        passiveEvent(row, {
          event: 'refund',
          timestamp,
          [ORDER_ID]: row.get(ORDER_ID),
          'transaction.total': refunded,
          'transaction.cumulative': true,
        }),
      );
    }
    return events;
  },
};
