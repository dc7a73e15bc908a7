import { AMOUNT_PATHS, ATTRIBUTES } from '../../../../src/domain/activity/schema.ts';
import { humanize } from '../../format/words.ts';
import { AS_DAY, type PersonalValue } from '../../forms/personal/values.ts';
import { type Trigger, usualKey } from '../draft/trigger.ts';

const ITEMS = "event.items | map: 'name' | join: ', '";
const AS_MONEY = ' | money: event.transaction.currency';

/** What a message about this event most likely speaks of, as Liquid by label. */
function usualValues(event: string): Record<string, string> {
  if (usualKey(event) === 'cart.cartId') return { 'Items in the cart': ITEMS };
  if (usualKey(event) === null) return { 'Product of the event': 'event.item.name' };
  return {
    'Items of the order': ITEMS,
    'Number of the order': 'event.transaction.orderId',
    'Total of the order': `event.transaction.total${AS_MONEY}`,
  };
}

/** The event's standard attributes, from the parts that an event of its name has. */
function otherValues(event: string): [label: string, expression: string][] {
  const part = usualKey(event)?.split('.')[0] ?? 'subscription';
  return [...ATTRIBUTES]
    .filter(([path]) => path.startsWith('item.') || path.startsWith(`${part}.`))
    .filter(([, type]) => type !== 'boolean' && type !== 'any')
    .map(([path, type]) => {
      const filter = AMOUNT_PATHS.includes(path) ? AS_MONEY : type === 'date' ? AS_DAY : '';
      return [humanize(path).replace('Item item', 'Item'), `event.${path}${filter}`];
    });
}

function productValues(change: Trigger['change']): Record<string, string> {
  return {
    'The product': 'event.item.name',
    'Link to the product': 'event.item.url',
    'Its price': 'event.item.value | money',
    ...(change === 'PRICE_DROP' && { 'Its old price': 'event.oldPrice | money' }),
  };
}

const listed = (values: Record<string, string>) =>
  Object.entries(values).map(([label, expression]) => ({
    group: 'The trigger',
    label,
    expression,
  }));

/** What a journey's messages can say of its trigger. */
export function valuesOfTrigger({ kind, event, change }: Trigger): PersonalValue[] {
  if (kind === 'audience') return [];
  if (kind === 'date') return listed({ 'The date': `event.date${AS_DAY}` });
  if (kind === 'product') return listed(productValues(change));

  const usual = usualValues(event);
  const others = otherValues(event)
    .filter(([, expression]) => !Object.values(usual).includes(expression))
    .map(([label, expression]) => ({
      group: 'More of the trigger',
      label,
      expression,
      isRare: true,
    }));
  return [...listed(usual), ...others];
}
