import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { wordingOf } from '../../src/app/outbox/wording.ts';
import { findProfile } from '../../src/app/profiles/lookup.ts';
import type { Activity } from '../../src/domain/activity/activity.ts';
import { cartOf } from '../../src/domain/profile/cart.ts';
import { cartIdOf, pruneCart } from '../../src/domain/profile/cart-steps.ts';
import { type Cells, combine } from '../../src/domain/profile/cells.ts';
import { recordStatement, statementOf } from '../../src/domain/profile/fold.ts';
import { readPerson } from '../../src/projections/profiles/person-events.ts';
import { ANA, shopWithAna } from '../strangers/support.ts';
import { startBaton } from '../support/baton.ts';
import { fromBrowser, uid } from './support.ts';

const SETTINGS = { currency: 'USD', exchangeRates: [] };

const step =
  (type: string) =>
  (cartId: string, sku?: string, cart: object = {}) => ({
    type,
    attributes: { cart: { cartId, ...cart }, ...(sku && { item: { sku, value: 2 } }) },
  });
const [add, remove, checkout, buy] = ['cart-add', 'cart-remove', 'checkout', 'purchase'].map(step);

const timed = (events: object[]) => events.map((event, time) => ({ ...event, time }));

function factsOf(events: object[], valuesMax = 100): Cells {
  const facts: Cells = new Map();
  for (const event of events) {
    const activity = { source: 'shop', identifiers: {}, ...event } as Activity;
    recordStatement(statementOf(activity, '1', 'VOUCHED', facts), (name, cell) =>
      combine(facts, name, cell, valuesMax),
    );
    if (activity.type === 'purchase') pruneCart(facts, cartIdOf(activity));
  }
  return facts;
}

function skusIn(facts: Cells, valuesMax = 100) {
  const skus = (id?: string) => [...cartOf(facts, valuesMax, SETTINGS, id).lines.keys()].join();
  return { shown: skus(), x: skus('x'), y: skus('y'), unnamed: skus('') };
}

describe('carts', () => {
  const three = [add('x', 'tea'), add('', 'pot'), add('y', 'cup')];

  test.each([
    ['are kept apart', three, { shown: 'cup', x: 'tea', y: 'cup', unnamed: 'pot' }],
    ['but one outlive its purchase', [...three, buy('y')], { shown: 'tea', x: 'tea' }],
    ['end at a purchase that names none', [...three, buy('')], {}],
    [
      'that were emptied give way to an older one',
      [add('x', 'tea'), add('y', 'cup'), remove('y', 'cup')],
      { shown: 'tea', x: 'tea' },
    ],
    [
      'fill again after their purchase',
      [add('x', 'tea'), buy('x'), add('x', 'cup')],
      { shown: 'cup', x: 'cup' },
    ],
    [
      'that are named only at checkout hold what was added before and after',
      [add('', 'tea'), checkout('x'), add('', 'cup'), add('', 'pot'), remove('', 'pot')],
      { shown: 'tea,cup', x: 'tea,cup', unnamed: 'tea,cup' },
    ],
    [
      'that are named only at checkout end with their purchase',
      [add('', 'tea'), checkout('x', 'tea'), remove('', 'cup'), buy('x')],
      {},
    ],
    [
      'that are named everywhere but at checkout stay one',
      [add('x', 'tea'), add('x', 'cup'), checkout('', 'tea')],
      { shown: 'tea,cup', x: 'tea,cup', unnamed: 'tea,cup' },
    ],
    [
      'lose what a removal with no id takes, for good',
      [add('x', 'tea'), add('x', 'pot'), add('y', 'cup'), remove('', 'pot'), buy('y')],
      { shown: 'tea', x: 'tea' },
    ],
  ])('%s', (_, events, expected) => {
    const empty = { shown: '', x: '', y: '', unnamed: '' };
    expect(skusIn(factsOf(timed(events)))).toEqual({ ...empty, ...expected });
  });

  test('have their own value, link and time', () => {
    const facts = factsOf(
      timed([add('x', 'tea', { returnUrl: '/x' }), add('y', 'cup', { totalValue: 9 })]),
    );
    expect(cartOf(facts, 100, SETTINGS, 'x')).toMatchObject({ value: 2, url: '/x', updated: 0 });
    expect(cartOf(facts, 100, SETTINGS)).toMatchObject({ value: 9, url: undefined, updated: 1 });
  });

  test('come out the same in any order', () => {
    const event = fc
      .tuple(
        fc.constantFrom(add, add, remove, checkout, buy),
        fc.constantFrom('', 'x', 'y'),
        fc.constantFrom('tea', 'cup', undefined),
        fc.nat(8),
      )
      .map(([make, id, sku, time]) => ({ ...make(id, sku), time }));
    const orders = fc
      .array(event, { maxLength: 14, size: 'max' })
      .chain((all) =>
        fc.tuple(fc.constant(all), fc.shuffledSubarray(all, { minLength: all.length })),
      );
    const cartsOf = (events: object[]) =>
      [undefined, '', 'x', 'y'].map((id) => cartOf(factsOf(events), 100, SETTINGS, id));

    fc.assert(
      fc.property(orders, ([a, b]) => void expect(cartsOf(b)).toEqual(cartsOf(a))),
      { seed: 2027, numRuns: 500 },
    );
  });

  test('keep no step that a purchase has made void', () => {
    const facts = factsOf(timed([...three, add('xx', 'mug'), checkout('x'), buy('x')]));
    expect(facts.get('cartSteps')).toMatchObject({ entries: { size: 2 } });
  });

  test('stay bounded, and one whose purchase was forgotten stays bought', () => {
    const others = Array.from({ length: 50 }, (_, n) => [add(`c${n}`, 'cup'), buy(`c${n}`)]);
    const [late, ...rest] = timed([add('x', 'tea'), buy('x'), ...others.flat()]);
    const facts = factsOf([...rest, late], 4);

    expect(skusIn(facts, 4).shown).toBe('');
    expect(facts.get('cartsBought')).toMatchObject({ entries: { size: expect.toBeOneOf([4, 5]) } });
  });
});

test("Segment's cart_id names a cart, through a restart and a rebuild", async () => {
  const baton = await startBaton();
  const batch = [
    ['Product Added', { cart_id: 'x', sku: 'tea', price: 3 }],
    ['Product Added', { cart_id: 7, sku: 'cup', price: 5 }],
    ['Checkout Started', { cart_id: 7, checkout_id: 'k', value: 5 }],
    ['Order Completed', { cart_id: 7, checkout_id: 'k', order_id: 'A', total: 5 }],
  ].map(([event, properties]) => ({ type: 'track', userId: 'ana', event, properties }));
  await baton.fetch('/v1/batch', { method: 'POST', body: JSON.stringify({ batch }) });

  for (const reopen of [() => baton.restart(), () => baton.rebuild()]) {
    await reopen();
    expect((await baton.profile('ana')).fields).toMatchObject({ cartItems: ['tea'], cartValue: 3 });
  }
});

test("the tag's flat cart_id names a cart", async () => {
  const baton = await startBaton();
  await fromBrowser(
    baton,
    { event: 'cart-add', _uid: 'c1', cart_id: 'x', sku: 'tea' },
    { event: 'cart-add', _uid: 'c1', cartId: 'y', sku: 'cup' },
    { event: 'purchase', _uid: 'c1', cart_id: 'y' },
  );
  expect((await baton.profile(uid('c1'))).fields.cartItems).toEqual(['tea']);
});

test("a stranger's carts stay apart in a message's wording, which has none of their ids", async () => {
  const { baton, browser } = await shopWithAna();
  const added = (cartId: string, quantity: number) => ({
    event: 'cart-add',
    email: ANA.email,
    item: { sku: 'tea', quantity },
    cart: { cartId },
  });
  await browser('c1').send(added('locked 1', 1), added('locked 2', 2), added('locked 3', 3));
  await browser('c1').send({ event: 'purchase', email: ANA.email, cart: { cartId: 'locked 3' } });

  const { app } = baton;
  const profile = findProfile(app, { key: 'email', value: ANA.email });
  const person = app.models.membership.plan.person(profile, app.clock.now());
  const wording = await wordingOf(app, {
    person,
    events: () => readPerson(app.store, profile.spans),
  });
  const teaIn = (id?: string) =>
    cartOf(wording.facts, 100, SETTINGS, id).lines.get('tea')?.quantity;

  expect(['locked 1', 'locked 2', 'locked 3', undefined].map(teaIn)).toEqual([1, 2, undefined, 2]);
  expect(JSON.stringify([...wording.fields(), ...wording.cart.lines])).not.toContain('locked');
});
