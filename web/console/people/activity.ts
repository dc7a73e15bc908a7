import { AMOUNT_PATHS } from '../../../src/domain/activity/schema.ts';
import { formatAmount } from '../format/money.ts';
import { formatValue, leavesOf } from '../format/values.ts';
import { humanize } from '../format/words.ts';

const TITLES: Readonly<Record<string, string>> = {
  identify: 'Details updated',
  view: 'Viewed a page',
  click: 'Clicked',
  open: 'Opened a message',
  bounce: 'A message bounced',
  blocked: 'A message was not delivered',
  spam: 'Reported a message as spam',
  'cart-add': 'Added to the cart',
  'cart-remove': 'Removed from the cart',
  checkout: 'Began to check out',
  purchase: 'Bought',
  refund: 'Was refunded',
  register: 'Signed up',
  login: 'Signed in',
  logout: 'Signed out',
};

const TELLING_PATHS = [
  'item.name',
  'transaction.total',
  'campaign.name',
  'site.url',
  'bounce.reason',
];

export function activityTitle({ type, name }: { type: string; name: string }): string {
  return TITLES[type] ?? humanize(name);
}

/** One of an event's values in words, given all of them by path. */
export function activityValue(values: ReadonlyMap<string, unknown>, path: string): string {
  const value = values.get(path);
  if (typeof value !== 'number' || !AMOUNT_PATHS.includes(path)) return formatValue(value);
  return formatAmount(
    value,
    values.get('transaction.currency') ?? values.get('properties.currency'),
  );
}

/** The few values that say most about an event. */
export function activityDetail(data: unknown): string {
  const values = new Map(leavesOf(data));
  return TELLING_PATHS.flatMap((path) => activityValue(values, path) || []).join(' · ');
}
