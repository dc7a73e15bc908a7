import { badInput } from '../../domain/common/refusal.ts';
import { ORDER_STATUS } from '../order-status.ts';
import { ORDER_ID } from '../orders.ts';
import { CURRENCY, EMAIL_CONSENT, REFUNDED, take } from '../paths.ts';
import { type KnownExport, passiveEvent } from './known-export.ts';

/**
 * One row a line item, with the order's own columns on its first row alone. Statuses are not
 * stored, so that a later export of the same order gives the same events.
 */
export const SHOPIFY_ORDERS: KnownExport = {
  name: 'Shopify orders',
  event: 'purchase',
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
    ['Currency', CURRENCY],
    ['Financial Status', ORDER_STATUS],
    ['Cancelled at', 'transaction.cancelled'],
    ['Refunded Amount', REFUNDED, 'number'],
  ],
  keepsOtherColumns: false,

  check(row) {
    if (!row.has(ORDER_ID)) throw badInput('Name', 'The row has no order number in "Name".');
  },

  events(row) {
    const consent = take(row, EMAIL_CONSENT);
    if (consent === undefined) return [row];

    // Dated at the order, an old answer gives way to whatever the person has chosen since.
    return [row, passiveEvent(row, { timestamp: row.get('timestamp'), [EMAIL_CONSENT]: consent })];
  },
};
