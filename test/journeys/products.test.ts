import { describe, expect, test } from 'vitest';
import { SYSTEM } from '../../src/app/access/permissions.ts';
import { findRehearsal } from '../../src/app/journeys/rehearsal/rehearsals.ts';
import { imported } from '../import/support.ts';
import { upsert } from '../products/support.ts';
import { ANA, BEN, DAY, HOUR } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import { postgres } from '../support/stores.ts';
import { CREATE, journeyShop, order, send, wait } from './support.ts';

const SUBJECT = '{{ event.item.name }} {{ event.items[0].value }} {{ event.oldPrice }}';
const view = (email: string, sku = 'mug', more = {}) => ({
  event: 'view',
  email,
  item: { sku },
  ...more,
});

async function shopWith(product: object, steps: object[] = [], env = {}) {
  const shop = await journeyShop({ env });
  const { baton } = shop;
  await upsert(baton, { sku: 'mug', name: 'Mug', price: 20, inStock: true });
  const definition = {
    trigger: { product },
    reentry: 'AFTER_EXIT',
    steps: [...steps, send('m', SUBJECT)],
  };
  return {
    ...shop,
    definition,
    open: () => shop.journey(definition),
    async change(terms: object, thenMs = 0) {
      await upsert(baton, { sku: 'mug', ...terms });
      await baton.runJobs();
      await baton.runJobs(thenMs);
    },
    told: () =>
      shop.sendgrid.mails
        .map(({ personalizations: [{ to }], subject }) => `${to[0].email}: ${subject}`.trim())
        .sort(),
  };
}

describe('back in stock', () => {
  const RESTOCK = { change: 'BACK_IN_STOCK', withinDays: 10 };

  test('tells those who wanted it lately and did not buy it, once for good', async () => {
    const shop = await shopWith(RESTOCK);
    await shop.happen(view('old@example.com'));
    await shop.pass(9 * DAY);
    await shop.happen(
      view(ANA),
      { ...view(BEN), event: 'cart-add' },
      view('other@example.com', 'cup'),
      view('buyer@example.com'),
      order('buyer@example.com', 'A', { item: { sku: 'mug' } }),
    );
    await shop.open();
    await shop.change({ inStock: false }, 2 * DAY);
    await shop.change({ inStock: true });
    const told = [`${ANA}: Mug 20`, `${BEN}: Mug 20`];
    expect(shop.told()).toEqual(told);
    expect((await shop.runsOf(ANA))[0].trigger).toEqual({ key: 'mug', cause: 'PRODUCT' });

    const timestamp = shop.baton.clock.now() - HOUR;
    await imported(shop.baton, view('late@example.com', 'mug', { timestamp }));
    for (const again of ['restart', 'rebuild'] as const) {
      await shop.baton[again]();
      await shop.pass(HOUR);
      expect(shop.told()).toEqual(told);
    }
    expect((await shop.counts()).started).toBe(2);
  });

  test('a first import, a blip, a re-added product and flapping send no more', async () => {
    const shop = await shopWith(RESTOCK);
    await shop.open();
    await shop.happen(view(ANA), view(ANA, 'cup'));
    await shop.pass(HOUR);
    await shop.change({ sku: 'cup', inStock: true });
    await shop.change({ inStock: false }, HOUR);
    await shop.happen(view(BEN));
    await shop.change({ inStock: true }, HOUR);
    expect(shop.told()).toEqual([`${BEN}: Mug 20`]);

    await shop.change({ inStock: false }, 2 * DAY);
    await shop.baton.graphql('mutation { deleteProducts(skus: ["mug"]) }');
    await shop.change({ name: 'Mug', price: 20, inStock: true }, HOUR);
    expect(shop.told()).toHaveLength(1);

    await shop.change({ inStock: false }, 2 * DAY);
    await shop.change({ inStock: true });
    expect(shop.told()).toEqual([`${ANA}: Mug 20`, `${BEN}: Mug 20`]);
    expect(await shop.declinesOf(BEN)).toEqual(['ALREADY_TOLD']);
  });

  test('sends nothing if it is sold out by then, and tells of the next return', async () => {
    const shop = await shopWith(RESTOCK, [wait('w', HOUR)]);
    await shop.open();
    await shop.change({ inStock: false });
    await shop.happen(view(ANA));
    await shop.change({ inStock: true });
    await shop.change({ inStock: false }, 2 * DAY);
    expect((await shop.runsOf(ANA))[0].steps[1].send.code).toBe('PRODUCT_CHANGED');

    await shop.act('pause');
    await shop.change({ inStock: true }, HOUR);
    await shop.act('resume');
    await shop.pass(HOUR);
    expect(shop.told()).toEqual([`${ANA}: Mug 20`]);
  });
});

describe('a price drop', () => {
  const DROP = { change: 'PRICE_DROP', minDropPercent: 10, interest: 'VIEWED' };

  test('counts from the lowest price of the week, and is not told once it is over', async () => {
    const shop = await shopWith(DROP, [wait('w', HOUR)]);
    await shop.open();
    await shop.happen(view(ANA), view(BEN), { ...view('cart@example.com'), event: 'cart-add' });
    for (const price of [19.9, 30, 19.9, 0]) await shop.change({ price }, 2 * HOUR);
    expect((await shop.counts()).started).toBe(0);

    await shop.change({ price: 17.91 });
    await shop.happen(order(BEN, 'A', { item: { sku: 'mug' } }));
    await shop.pass(2 * HOUR);
    expect(shop.told()).toEqual([`${ANA}: Mug 17.91 19.9`]);
    expect((await shop.runsOf(BEN))[0].steps[1].send.code).toBe('BOUGHT');

    await shop.change({ price: 10 });
    await shop.change({ price: 17 }, 2 * HOUR);
    expect((await shop.runsOf(ANA))[1].steps[1].send.code).toBe('PRODUCT_CHANGED');
  });

  test('a sale across the shop starts three runs for a person', async () => {
    const shop = await shopWith(DROP);
    const skus = ['a', 'b', 'c', 'd', 'e'];
    const at = (price: number) => skus.map((sku) => ({ sku, name: sku, price }));
    await shop.open();
    await upsert(shop.baton, ...at(10));
    await shop.happen(...skus.map((sku) => view(ANA, sku)));
    await upsert(shop.baton, ...at(5));
    await shop.pass(DAY);
    await shop.baton.rebuild();
    await shop.pass(DAY);
    expect(shop.told()).toEqual(['a', 'b', 'c'].map((sku) => `${ANA}: ${sku} 5 10`));
    expect(await shop.declinesOf(ANA)).toEqual(['LIMIT']);
  });

  test('is rehearsed with the prices of the time', async () => {
    const shop = await shopWith(DROP, [wait('w', HOUR)]);
    const { baton } = shop;
    await shop.happen(view(ANA));
    await shop.pass(DAY);
    await shop.change({ price: 15 }, DAY);
    await shop.happen(view(BEN));
    await shop.pass(HOUR);
    await shop.change({ price: 10 });
    await shop.change({ price: 25 }, DAY);
    await shop.draft(shop.definition);

    const { id } = (
      await baton.graphql(`mutation {
        rehearseJourney(id: "trip", from: "2027-03-01T13:00:00Z", to: "2028-01-01T00:00:00Z") { id }
      }`)
    ).rehearseJourney;
    await findRehearsal(baton.app, SYSTEM, id).ended;
    const { rehearsal } = await baton.graphql(`{ rehearsal(id: "${id}") {
      messages outcomes { code count } samples { steps { message { subject } } }
    } }`);
    expect(rehearsal.messages).toBe(1);
    expect(rehearsal.outcomes).toContainEqual({ code: 'PRODUCT_CHANGED', count: 2 });
    expect(JSON.stringify(rehearsal.samples)).toContain('Mug 15 20');
  });

  test('a smallest drop belongs to no other change', async () => {
    const { baton } = await journeyShop();
    const trigger = { product: { change: 'BACK_IN_STOCK', minDropPercent: 5 } };
    const refusal = await baton.refusal(CREATE, { input: { name: 'x', trigger, steps: [] } });
    expect(refusal.field).toBe('trigger.product.minDropPercent');
  });
});

test.skipIf(postgres.skipReason)(
  `two nodes tell each person once ${postgres.skipReason ?? ''}`,
  async ({ onTestFinished }) => {
    const log = await postgres.create();
    onTestFinished(() => log.dispose());
    const shop = await shopWith({ change: 'PRICE_DROP' }, [], { BATON_STORE_URL: log.url });
    const other = await startBaton({ clock: shop.baton.clock, env: shop.baton.env });
    await shop.open();

    const people = Array.from({ length: 10 }, (_, n) => `p${n}@example.com`);
    await other.track(...people.map((email) => view(email)));
    await upsert(other, { sku: 'mug', price: 15 });
    for (let round = 0; round < 3; round++)
      await Promise.all([shop.baton.runJobs(), other.runJobs()]);
    expect(shop.told()).toEqual(people.map((email) => `${email}: Mug 15 20`));
    expect((await shop.counts()).started).toBe(10);
  },
);
