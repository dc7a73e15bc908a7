import type { ScalarType } from '../common/field.ts';

export const EVENT_TYPES = [
  'identify',
  'click',
  'view',
  'open',
  'bounce',
  'blocked',
  'sent',
  'delivered',
  'cart-add',
  'cart-remove',
  'checkout',
  'purchase',
  'refund',
  'register',
  'login',
  'logout',
  'account-create',
  'account-delete',
  'trial-start',
  'trial-end',
  'custom',
] as const;

export type EventType = (typeof EVENT_TYPES)[number];

export function eventTypeOf(text: string): EventType | undefined {
  const name = text.trim().toLowerCase();
  // Lytics' standard schema spells it this way, so its senders do too.
  if (name === 'account-delet') return 'account-delete';
  return EVENT_TYPES.find((type) => type === name);
}

/** Highest rank first. */
export const IDENTIFIER_KINDS = [
  'userId',
  'customId',
  'customId2',
  'customId3',
  'username',
  'email',
  'emailHash',
  '_uid',
] as const;

export type IdentifierKind = (typeof IDENTIFIER_KINDS)[number];

export const CONSENT_CHANNELS = ['email', 'push', 'ads', 'web', 'sms'] as const;
export type ConsentChannel = (typeof CONSENT_CHANNELS)[number];

/** Beside the channels under `profile.consent`. It has capitals, so it is no topic's slug. */
export const PAUSED_UNTIL = 'emailPausedUntil';

export const ATTRIBUTE_GROUPS = [
  'profile',
  'site',
  'item',
  'campaign',
  'cart',
  'subscription',
  'transaction',
] as const;

/** `any` keeps the JSON type that was sent. */
export type AttributeType = ScalarType | 'any';

function under(group: string, type: AttributeType, keys: string): [string, AttributeType][] {
  return keys.split(' ').map((key) => [`${group}.${key}`, type]);
}

/** Every attribute of the standard schema, by its path in an event. */
export const ATTRIBUTES: ReadonlyMap<string, AttributeType> = new Map([
  ['channel', 'text'],
  ['sessionId', 'text'],
  ['timezone', 'text'],
  ['isBot', 'boolean'],

  ...under('profile', 'text', 'name firstName lastName jobTitle phone cell gender url image'),
  ...under('profile', 'date', 'birthDate created updated'),
  ...under('profile.address', 'text', 'streetAddress addressLocality addressRegion'),
  ...under('profile.address', 'text', 'postalCode addressCountry'),
  ...under('profile.organization', 'text', 'identifier name url'),
  ...under('profile.consent', 'boolean', CONSENT_CHANNELS.join(' ')),
  ...under('profile.consent', 'date', PAUSED_UNTIL),
  ...under('profile.location', 'number', 'lat lon'),

  ...under('site', 'text', 'referralDomain language device url tagVersion'),

  ...under('item', 'text', 'itemId sku name category url image'),
  ...under('item', 'number', 'value quantity'),
  ...under('item', 'date', 'purchaseDate deliveryDate'),
  ...under('item', 'any', 'attr1 attr2 attr3 attr4 attr5'),

  ...under('campaign', 'text', 'campaignId source medium name listId segmentId templateId'),

  ...under('cart', 'text', 'cartId returnUrl'),
  ...under('cart', 'number', 'totalValue itemCount'),
  ...under('cart', 'date', 'createdDate updatedDate'),

  ...under('subscription', 'text', 'subscriptionId cycle listId segmentId'),
  ...under('subscription', 'number', 'totalValue cycleValue'),
  ...under('subscription', 'date', 'startDate endDate'),

  ...under('transaction', 'text', 'orderId currency'),
  ...under('transaction', 'number', 'itemCount totalTax subTotal total'),
  ...under('transaction', 'date', 'orderDate'),
  ...under('transaction', 'boolean', 'cancelled cumulative'),
]);

/** The attributes that are amounts in the event's currency. */
export const AMOUNT_PATHS: readonly string[] = [
  'transaction.total',
  'transaction.subTotal',
  'transaction.totalTax',
  'item.value',
  'cart.totalValue',
  'subscription.totalValue',
  'subscription.cycleValue',
];
