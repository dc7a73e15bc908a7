import { fieldLabel } from '../format/field-names.ts';
import { countOf } from '../format/numbers.ts';
import { humanize } from '../format/words.ts';
import { filterInWords } from './draft/event-filter.ts';
import { KEY_NOUNS, type Trigger } from './draft/trigger.ts';

/** What a person does, by the event's type. */
export const EVENTS: Readonly<Record<string, string>> = {
  purchase: 'Places an order',
  refund: 'Is refunded',
  'cart-add': 'Adds to a cart',
  'cart-remove': 'Removes from a cart',
  checkout: 'Starts a checkout',
  view: 'Views a page',
  register: 'Signs up',
  login: 'Signs in',
  logout: 'Signs out',
  open: 'Opens a message',
  click: 'Clicks a link',
  delivered: 'Gets a message',
  bounce: 'Has a message bounce',
  identify: 'Has details updated',
  'trial-start': 'Starts a trial',
  'trial-end': 'Ends a trial',
  'account-create': 'Creates an account',
  'account-delete': 'Deletes an account',
};

export const INTERESTS = {
  VIEWED_OR_IN_CART: 'Viewed it or had it in a cart',
  VIEWED: 'Viewed it',
  IN_CART: 'Had it in a cart',
};

export const eventInWords = (event: string) =>
  Object.hasOwn(EVENTS, event) ? String(EVENTS[event]) : `Does “${event}”`;

export const lowerFirst = (text: string) => text.charAt(0).toLowerCase() + text.slice(1);

/** "order" */
export const keyNoun = (key: string) => KEY_NOUNS[key] ?? lowerFirst(humanize(key));

export function triggerInWords(trigger: Trigger, nameOf: (audience: string) => string): string {
  const { kind, event, audience, field, when, days, yearly, at } = trigger;
  if (kind === 'audience') {
    return audience ? `When someone enters ${nameOf(audience)}` : 'Choose an audience';
  }
  if (kind === 'product') {
    const { change, minDropPercent } = trigger;
    const drop = `drops in price${minDropPercent ? ` by ${minDropPercent}% or more` : ''}`;
    return `When a product ${change === 'PRICE_DROP' ? drop : 'is back in stock'}`;
  }
  if (kind === 'date') {
    if (!field) return 'Choose a date';
    const day = when === 'on' ? 'On' : `${countOf(Number(days), 'day')} ${when}`;
    return `${day} their ${lowerFirst(fieldLabel(field))}${yearly ? ' each year' : ''}, at ${at}`;
  }

  if (!event) return 'Choose an event';
  const filter = filterInWords(trigger.filter);
  return `When someone ${lowerFirst(eventInWords(event))}${filter && `, if ${lowerFirst(filter)}`}`;
}
