import { filterInWords } from '../events/event-filter.ts';
import { eventInWords } from '../events/words.ts';
import { fieldLabel } from '../format/field-names.ts';
import { countOf } from '../format/numbers.ts';
import { humanize } from '../format/words.ts';
import { KEY_NOUNS, type Trigger } from './draft/trigger.ts';

export const INTERESTS = {
  VIEWED_OR_IN_CART: 'Viewed it or had it in a cart',
  VIEWED: 'Viewed it',
  IN_CART: 'Had it in a cart',
};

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
