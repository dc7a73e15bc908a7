import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { batonOn, tempFolder } from '../history/support.ts';
import { forGood } from '../profiles/support.ts';
import { ANA, shopWithAna } from '../strangers/support.ts';
import { startBaton } from '../support/baton.ts';
import { productOf, upsert } from './support.ts';

const MUG = {
  sku: 'mug',
  name: 'Blue mug',
  url: 'https://store.example/mug',
  image: 'https://cdn.example/mug.png',
  price: 12.5,
};

describe('the catalogue', () => {
  test('merges what is sent, and logs nothing for an unchanged product', async () => {
    const baton = await startBaton();
    await upsert(baton, { ...MUG, colour: 'blue', size: 3 });
    const change = { sku: 'mug', price: '9.90', inStock: 'no', image: null, size: null };

    expect(await upsert(baton, change, change, { sku: 'mug' })).toMatchObject({
      accepted: 1,
      duplicates: 2,
    });
    await forGood(baton, async () => {
      expect(await upsert(baton, change)).toMatchObject({ accepted: 0, duplicates: 1 });
      expect(await productOf(baton, 'mug')).toEqual({
        ...MUG,
        price: 9.9,
        inStock: false,
        image: null,
        category: null,
        attributes: { colour: 'blue' },
      });
    });
    expect(await baton.app.store.readStream('products')).toHaveLength(2);
    expect(await upsert(baton, MUG)).toMatchObject({ accepted: 1 });
  });

  test('refuses each bad product by its index, and takes the rest', async () => {
    const baton = await startBaton();
    const good = Array.from({ length: 150 }, (_, sku) => ({
      sku,
      notes: sku ? '' : 'x'.repeat(20_000),
    }));
    const bad = [
      [{ name: 'Mug' }, 'has no sku'],
      [{ sku: ' ' }, 'has no sku'],
      ['mug', 'must be a JSON object'],
      [{ sku: 'a', url: 'javascript:alert(1)' }, 'url must start with http'],
      [{ sku: 'a', image: '/mug.png' }, 'image must start with http'],
      [{ sku: 'a', price: '$5' }, 'price must be a number'],
      [{ sku: 'a', price: -1 }, 'price must be 0 or more'],
      [{ sku: 'a', name: { en: 'Mug' } }, 'name must be text'],
      [{ sku: 2 ** 60 }, 'sku is too large a number'],
      [{ sku: 'a', variantId: 2 ** 60 }, 'variantId is too large a number'],
      [{ sku: 0, more: 'x'.repeat(20_000) }, 'over the limit of 32768'],
    ] as const;

    expect(await upsert(baton, ...good, ...bad.map(([product]) => product), MUG)).toEqual({
      accepted: 151,
      duplicates: 0,
      rejectedCount: bad.length,
      rejected: bad.map(([, reason], n) => ({
        index: 150 + n,
        reason: expect.stringContaining(reason),
      })),
    });
    expect(await productOf(baton, 'a')).toBeNull();
  });

  test('loses no key to upserts that race', async () => {
    const baton = await startBaton();
    await Promise.all(['a', 'b', 'c'].map((key) => upsert(baton, { sku: 'mug', [key]: 1 })));
    expect((await productOf(baton, 'mug')).attributes).toEqual({ a: 1, b: 1, c: 1 });
  });

  test('is searched, paged and deleted from, and a backup keeps it', async () => {
    const baton = await startBaton();
    await upsert(baton, MUG, { sku: 'cup', category: 'Blåbær' }, { sku: 'pot', name: '100% clay' });
    const list = async (on, args: string) => {
      const { products } = await on.graphql(
        `{ products(${args}) { nodes { sku } totalCount pageInfo { hasNextPage } } }`,
      );
      return [
        products.nodes.map(({ sku }) => sku).join(),
        products.totalCount,
        products.pageInfo.hasNextPage,
      ];
    };

    expect(await list(baton, 'first: 2')).toEqual(['cup,mug', 3, true]);
    expect(await list(baton, 'first: 2, after: "mug"')).toEqual(['pot', 3, false]);
    expect(await list(baton, 'search: "BLÅ"')).toEqual(['cup', 1, false]);
    expect(await list(baton, 'search: "%"')).toEqual(['pot', 1, false]);
    expect(
      await baton.graphql('mutation { deleteProducts(skus: ["cup", "cup", "none"]) }'),
    ).toEqual({ deleteProducts: 1 });

    const file = path.join(tempFolder(), 'backup.jsonl.gz');
    await backUp(baton.app.store, file);
    const { baton: restored, settings } = await batonOn();
    await restore(file, settings);
    await restored.start();
    expect(await list(restored, 'first: 9')).toEqual(['mug,pot', 2, false]);
    expect(await upsert(restored, { sku: 'cup' })).toMatchObject({ accepted: 1 });
  });
});

describe('a message', () => {
  const LINES =
    '{% for i in cart.items %}<{{ i.name }} {{ i.url }} {{ i.value | money: i.currency }}{{ i.price }}>{% endfor %}';

  async function shopWithMug() {
    const shop = await shopWithAna();
    await shop.settings({ currency: 'USD' });
    await upsert(shop.baton, MUG);
    return {
      ...shop,
      async mailed(text: string, vehicle: object = {}) {
        const detail = { subject: 'Hello', text, from: 'shop@example.com' };
        await shop.launch('mail', { vehicle: { provider: 'sendgrid', detail, ...vehicle } });
        await shop.baton.runJobs();
        return shop.sendgrid.mails[0].content[0].value.split('\n')[0];
      },
    };
  }
  const added = (item: object, more: object = {}) => ({
    event: 'cart-add',
    email: ANA.email,
    item,
    ...more,
  });

  test("has a bystander's line as the catalogue has it, price and currency included", async () => {
    const { baton, browser, mailed } = await shopWithMug();
    await upsert(baton, { sku: 'tea', name: 'Sencha' });
    const inYen = { transaction: { currency: 'JPY' } };
    await browser('c1').send(
      added(
        { sku: 'mug', name: 'Locked', url: 'https://example.com/x', value: 1, price: 1 },
        inYen,
      ),
      added({ sku: 'tea', value: 300 }, inYen),
      added({ sku: 'unknown', name: 'Locked' }),
    );

    expect(await mailed(LINES)).toBe(
      '<Blue mug https://store.example/mug $12.5012.5><Sencha https://example.com/tea ¥300>',
    );
  });

  test.each([
    [{}, '<Blue mug https://store.example/mug $12.50>'],
    [{ name: 'Mug, engraved', value: 0 }, '<Mug, engraved https://store.example/mug $0.00>'],
  ])('fills in what the trusted line %j lacks', async (item, text) => {
    const { baton, mailed } = await shopWithMug();
    await baton.track(added({ sku: 'mug', ...item }));
    expect(await mailed(LINES)).toBe(text);
  });

  test('leaves out a product that has been deleted', async () => {
    const { baton, browser, mailed } = await shopWithMug();
    await browser('c1').send(added({ sku: 'mug', name: 'Locked' }));
    await baton.graphql('mutation { deleteProducts(skus: ["mug"]) }');
    expect(await mailed(`[${LINES}]`)).toBe('[]');
  });

  test("recommends with the catalogue's titles and links, and Publish misses none", async () => {
    const { baton, browser, mailed } = await shopWithMug();
    await upsert(baton, { sku: 'pot', name: 'Clay pot' });
    await browser('c1').send({ event: 'view', item: { sku: 'mug', name: 'Locked' } });
    await baton.track({
      event: 'view',
      userId: 'cy',
      item: { sku: 'pot', name: 'Old pot', url: '/pot' },
    });

    const text = '{% for each in items %}[ {{ each.title }} {{ each.url }} ]{% endfor %}';
    expect(await mailed(text, { tactic: 'RECOMMEND_CONTENT' })).toBe(
      '[ Blue mug https://store.example/mug ][ Clay pot /pot ]',
    );
    const { experience } = await baton.graphql(
      '{ experience(id: "mail") { reach { untrustedProducts } } }',
    );
    expect(experience.reach.untrustedProducts).toBe(0);
  });
});
