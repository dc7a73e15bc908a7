import { nameKey } from '../paths.ts';
import type { KnownExport } from './known-export.ts';
import { MAILCHIMP_CONTACTS } from './mailchimp.ts';
import { PAYPAL_ACTIVITY } from './paypal.ts';
import { SHOPIFY_ORDERS } from './shopify.ts';
import { STRIPE_PAYMENTS } from './stripe.ts';

export function recogniseExport(columns: readonly string[]): KnownExport | undefined {
  const keys = new Set(columns.map(nameKey));
  return [SHOPIFY_ORDERS, STRIPE_PAYMENTS, PAYPAL_ACTIVITY, MAILCHIMP_CONTACTS].find(
    ({ signatures }) => signatures.some((names) => names.every((name) => keys.has(nameKey(name)))),
  );
}
