// What starts and ends a run, as a form holds it.
import type { Schema } from '../../api/graphql.ts';
import { filterText, filterValues } from '../../events/event-filter.ts';
import type { Typed } from '../../forms/fields.ts';

type TriggerInput = Schema<'TriggerInput'>;
type Kind = 'event' | 'audience' | 'date' | 'product';
type AwaitedInput = Schema<'AwaitedInput'>;

export function triggerValues({
  event,
  audience,
  includeCurrent,
  date,
  product,
}: TriggerInput = {}) {
  const offsetDays = date?.offsetDays ?? 0;
  return {
    kind: (product ? 'product' : date ? 'date' : audience ? 'audience' : 'event') as Kind,
    event: event?.event ?? '',
    filter: filterValues(event?.filter),
    audience: audience ?? null,
    includeCurrent: includeCurrent ?? false,
    field: date?.field ?? null,
    when: offsetDays === 0 ? 'on' : offsetDays < 0 ? 'before' : 'after',
    days: (Math.abs(offsetDays) || 1) as Typed,
    yearly: date?.yearly ?? false,
    at: date?.at ?? '09:00',
    change: product?.change ?? 'BACK_IN_STOCK',
    interest: product?.interest ?? 'VIEWED_OR_IN_CART',
    withinDays: (product?.withinDays ?? 30) as Typed,
    minDropPercent: ((product?.change === 'PRICE_DROP' ? product.minDropPercent : null) ??
      5) as Typed,
  };
}

export type Trigger = ReturnType<typeof triggerValues>;

export function triggerInput(trigger: Trigger): TriggerInput {
  const { kind, event, filter, audience, includeCurrent, field, when, days, yearly, at } = trigger;
  if (kind === 'event') return { event: { event, filter: filterText(filter) } };
  if (kind === 'audience') return { audience, includeCurrent };
  if (kind === 'product') {
    const { change, interest, withinDays } = trigger;
    const minDropPercent = change === 'PRICE_DROP' ? Number(trigger.minDropPercent) : 0;
    return { product: { change, interest, withinDays: Number(withinDays), minDropPercent } };
  }

  const offsetDays = when === 'on' ? 0 : Number(days) * (when === 'before' ? -1 : 1);
  return { date: { field: field ?? '', offsetDays, yearly, at } };
}

export function awaitedValues(input?: AwaitedInput) {
  return {
    event: input?.event ?? '',
    filter: filterValues(input?.filter),
    sameKey: input?.sameKey ?? false,
    step: input?.step ?? null,
  };
}

export type Awaited = ReturnType<typeof awaitedValues>;

export const awaitedInput = (awaited: Awaited): AwaitedInput => ({
  ...awaited,
  filter: filterText(awaited.filter),
});

/** The keys that have a name, and what one of each is called. */
export const KEY_NOUNS: Readonly<Record<string, string>> = {
  'transaction.orderId': 'order',
  'cart.cartId': 'cart',
  'subscription.subscriptionId': 'subscription',
};

/** What a journey that starts with this event is nearly always about. */
export function usualKey(event: string): string | null {
  if (['purchase', 'refund'].includes(event)) return 'transaction.orderId';
  return ['cart-add', 'cart-remove', 'checkout'].includes(event) ? 'cart.cartId' : null;
}
