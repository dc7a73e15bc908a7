// What a run adds to its templates: `event`, and for a cart's run that very cart.

import { itemsOf } from '../../domain/activity/activity.ts';
import { CalendarDay } from '../../domain/common/calendar-day.ts';
import { isJsonObject, type JsonObject } from '../../domain/common/json.ts';
import { namesInLiquid } from '../../domain/content/detail.ts';
import type { Scope } from '../../domain/content/scope.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import type { Definition } from '../../domain/journey/journey.ts';
import type { RunTrigger } from '../../domain/journey/run/events.ts';
import { staleNewsSkip } from '../../domain/journey/run/product-news.ts';
import { eventVariable, triggerStatements } from '../../domain/journey/run/trigger-event.ts';
import { sourceDetail } from '../../domain/mail/source.ts';
import type { Skip } from '../../domain/message/events.ts';
import { completeItems } from '../../domain/product/lines.ts';
import { cartOf } from '../../domain/profile/cart.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { type ContentDeps, vettingOf } from '../decisions/content.ts';
import { type Reader, rewordingOf } from '../outbox/wording.ts';

const CART_KEY = 'cart.cartId';
const CART_STEPS = ['cart-add', 'cart-remove', 'checkout'];

const EMPTY_CART: Skip = { code: 'EMPTY_CART', reason: 'The cart that it shows is empty by now.' };

type Shown = Pick<Reader, 'person' | 'wording' | 'events'>;

function isOfCart({ eventType }: RunTrigger, { key }: Definition): boolean {
  return key === CART_KEY && CART_STEPS.includes(eventType ?? '');
}

function cartFor({ facts, valuesMax, account }: Person, { key }: RunTrigger) {
  return cartOf(facts, valuesMax, account, key);
}

export async function variablesOfRun(
  app: ContentDeps,
  { person, wording, events }: Shown,
  trigger: RunTrigger,
  definition: Definition,
): Promise<Scope> {
  if (definition.trigger.kind === 'audience') return {};
  if (definition.trigger.kind === 'product') return { event: productEvent(app, person, trigger) };
  if (definition.trigger.kind === 'date') {
    return { event: { date: CalendarDay.inZone(trigger.key, app.catalog.settings.timeZone) } };
  }

  const statements = triggerStatements(trigger, person.profile, await events());
  const vetting = vettingOf(app);
  const complete = (items: readonly JsonObject[]) => completeItems(items, vetting);
  const event = eventVariable(statements, person.profile, rewordingOf(app), complete);
  if (!event || !isOfCart(trigger, definition)) return { event };

  const { lines, url, value } = cartFor(wording, trigger);
  const items = complete([...lines.values()]);
  const stated = isJsonObject(event.cart) ? event.cart : {};
  const cart = { ...stated, items, totalValue: value, returnUrl: url };
  const fields = { cartItems: [...lines.keys()], cartValue: value, cartUrl: url };
  return { event: { ...event, cart, items }, cart, ...fields };
}

/** The product is its one line, at the price that it has when the message is written. */
function productEvent(app: ContentDeps, { now }: Person, { key: sku, news }: RunTrigger) {
  const oldPrice = news?.oldPrice ?? null;
  const value = app.models.offers.offerOf(sku, now)?.price ?? null;
  const line = { sku, quantity: 1, value, oldPrice, currency: app.catalog.settings.currency };
  const items = completeItems([line], vettingOf(app));
  return { item: items[0] ?? null, items, oldPrice };
}

/** Why a run's message has nothing true left to say. */
export async function staleSkip(
  app: ContentDeps,
  shown: Omit<Shown, 'wording'>,
  trigger: RunTrigger,
  definition: Definition,
  experience: Experience,
): Promise<Skip | undefined> {
  if (definition.trigger.kind !== 'product') {
    return emptyCartSkip(shown, trigger, definition, experience);
  }
  const { now, facts } = shown.person;
  const offer = app.models.offers.offerOf(trigger.key, now);
  return staleNewsSkip(trigger, definition.trigger, offer, facts);
}

/** A reminder of a cart that was emptied, or bought without its id, would list nothing. */
async function emptyCartSkip(
  { person, events }: Omit<Shown, 'wording'>,
  trigger: RunTrigger,
  definition: Definition,
  { vehicle }: Experience,
): Promise<Skip | undefined> {
  if (!isOfCart(trigger, definition) || cartFor(person, trigger).lines.size > 0) return undefined;
  const statements = triggerStatements(trigger, person.profile, await events());
  const hadItems = statements.some(({ activity }) => itemsOf(activity).length > 0);
  return hadItems && namesInLiquid(sourceDetail(person.plan.catalog, vehicle), 'items')
    ? EMPTY_CART
    : undefined;
}
