import fc from 'fast-check';
import { EVENT_TYPES } from '../../src/domain/activity/schema.ts';

const some = (shape) => fc.record(shape, { requiredKeys: [] });
const money = fc.constantFrom(0.1, 0.2, 19.99, 1e-3);

/** Few times and values, so that ties and repeats are common. */
export const happening = fc
  .tuple(
    fc.oneof(
      fc.constantFrom(...EVENT_TYPES),
      fc.constantFrom('purchase', 'cart-add', 'cart-remove', 'checkout'),
    ),
    fc.constantFrom('2026-11-01', '2027-02-20', '2027-02-20T10:00Z', '2027-02-28'),
    some({
      sessionId: fc.constantFrom('s1', 's2'),
      site: some({ url: fc.constantFrom('/a', '/b', '/c', '/d', '/e') }),
      profile: some({
        plan: fc.constantFrom('gold', 'free', null),
        tags: fc.subarray(['a', 'b']),
        consent: some({ email: fc.boolean() }),
      }),
      item: some({
        sku: fc.constantFrom('tea', 'cup'),
        category: fc.constantFrom('A > B', 'C'),
        value: money,
        quantity: fc.nat(3),
      }),
      cart: some({ cartId: fc.constantFrom('x', 'y') }),
      transaction: some({
        orderId: fc.constantFrom('1', '2'),
        total: money,
        cancelled: fc.boolean(),
      }),
    }),
  )
  .map(([event, timestamp, attributes]) => ({ event, timestamp, ...attributes }));

export async function defineComputedFields(baton) {
  for (const [name, formula] of Object.entries({
    spent: { aggregate: 'SUM', value: 'transaction.total', oncePer: 'transaction.orderId' },
    first_page: { aggregate: 'FIRST', value: 'site.url', windowDays: 30 },
    by_sku: { aggregate: 'MAP', key: 'item.sku', value: 'item.value' },
  })) {
    await baton.graphql(
      'mutation ($input: CreateComputedFieldInput!) { createComputedField(input: $input) { id } }',
      { input: { name, formula } },
    );
  }
}

export const named = (prefix: string, identifiers: Record<string, string>) =>
  Object.fromEntries(Object.entries(identifiers).map(([kind, value]) => [kind, prefix + value]));
