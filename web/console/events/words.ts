/** What a person does, and what they have done. */
const EVENT_WORDS: Readonly<Record<string, readonly [does: string, done: string]>> = {
  purchase: ['Places an order', 'Placed an order'],
  refund: ['Is refunded', 'Had a refund'],
  'cart-add': ['Adds to a cart', 'Added to a cart'],
  'cart-remove': ['Removes from a cart', 'Removed from a cart'],
  checkout: ['Starts a checkout', 'Started a checkout'],
  view: ['Views a page', 'Viewed a page'],
  register: ['Signs up', 'Signed up'],
  login: ['Signs in', 'Signed in'],
  logout: ['Signs out', 'Signed out'],
  open: ['Opens a message', 'Opened a message'],
  click: ['Clicks a link', 'Clicked a link'],
  delivered: ['Gets a message', 'Received a message'],
  bounce: ['Has a message bounce', 'Had a message bounce'],
  identify: ['Has details updated', 'Had details updated'],
  'trial-start': ['Starts a trial', 'Started a trial'],
  'trial-end': ['Ends a trial', 'Ended a trial'],
  'account-create': ['Creates an account', 'Created an account'],
  'account-delete': ['Deletes an account', 'Deleted an account'],
};

export type Tense = 'present' | 'past';

export const STANDARD_EVENTS = Object.keys(EVENT_WORDS);

/** Nothing, for an event of the account's own. */
export function standardWords(event: string, tense: Tense): string | undefined {
  return Object.hasOwn(EVENT_WORDS, event)
    ? EVENT_WORDS[event]?.[tense === 'past' ? 1 : 0]
    : undefined;
}

export const eventInWords = (event: string) => standardWords(event, 'present') ?? `Does “${event}”`;

/** It reads after "has". */
export const eventDoneInWords = (event: string) =>
  standardWords(event, 'past') ?? `Done “${event}”`;
