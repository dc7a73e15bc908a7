import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { DAY, HOUR, updateSettings } from '../decisions/support.ts';
import { xlsx } from '../files/support.ts';
import { startBaton } from '../support/baton.ts';
import { productOf, serve, upsert } from './support.ts';

const RSS = `
<?xml version="1.0" encoding="ISO-8859-1"?>
<rss version="2.0" xmlns:g="http://base.google.com/ns/1.0"><channel><title>Shop</title>
<item>
  <g:id>mug</g:id><title><![CDATA[Café & tea mug]]></title><link>https://shop.example/mug</link>
  <g:shipping><g:country>DE</g:country><g:price>4.90 EUR</g:price></g:shipping>
  <g:image_link>https://shop.example/mug.png</g:image_link>
  <g:google_product_category>2169</g:google_product_category>
  <g:product_type>Home &gt; Mugs</g:product_type>
  <g:price>12.50 EUR</g:price><g:availability>in_stock</g:availability>
  <g:sale_price>9.00 EUR</g:sale_price>
  <g:sale_price_effective_date>2027-03-01T14:00+0100/2027-03-01T15:00Z</g:sale_price_effective_date>
</item>
<item><g:id>cup</g:id><g:price>3 EUR</g:price><g:availability>preorder</g:availability></item>
<item><g:id>pot</g:id><g:price>30.00 USD</g:price></item>
</channel></rss>`;

async function euroShop(env = {}) {
  const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1', ...env } });
  await updateSettings(baton, { currency: 'EUR' });
  return baton;
}

async function upload(baton, body: string | Buffer) {
  return (await baton.fetch('/imports/products', { method: 'POST', body })).json();
}

describe('a file of products', () => {
  test("is read in Google's RSS, Atom and tab-separated forms", async () => {
    const baton = await euroShop();
    expect(await upload(baton, Buffer.from(RSS, 'latin1'))).toMatchObject({
      changed: 2,
      refused: [{ line: 15, sku: 'pot', reason: "The price is in USD, not in the account's EUR." }],
    });
    expect(await productOf(baton, 'mug')).toMatchObject({
      name: 'Café & tea mug',
      url: 'https://shop.example/mug',
      image: 'https://shop.example/mug.png',
      category: 'Home > Mugs',
      price: 12.5,
      inStock: true,
    });
    expect((await productOf(baton, 'cup')).inStock).toBe(false);

    await upload(
      baton,
      `<feed xmlns="http://www.w3.org/2005/Atom" xmlns:m="http://base.google.com/ns/1.0"><entry>
        <id>tag:shop,1</id><m:id>jug</m:id><link href="https://shop.example/jug"/></entry></feed>`,
    );
    expect((await productOf(baton, 'jug')).url).toBe('https://shop.example/jug');

    const tabs = 'id\tprice\tsale_price\tavailability\ncup\t1,200.00 EUR\t999.00 EUR\tin stock\n';
    await upload(baton, gzipSync(tabs));
    expect(await productOf(baton, 'cup')).toMatchObject({ price: 999, inStock: true });
  });

  test('is read from a workbook', async () => {
    const baton = await euroShop();
    const sheet = [
      ['SKU', 'Name', 'Price', 'Quantity'],
      [1001, 'Mug', 12.125, 0],
    ];
    await upload(baton, Buffer.from(xlsx({ Products: sheet })));
    expect(await productOf(baton, '1001')).toMatchObject({ price: 12.125, inStock: false });
  });

  test('refuses each bad row by its line, and leaves what the file does not say', async () => {
    const baton = await euroShop();
    await upsert(baton, { sku: '007', name: 'Kept' });
    const rows = [
      '007;;1.234;3;',
      'b;B;12,50 €;0;',
      'c;C;$5;;',
      'd;D;ask;;',
      'b;B;1;;',
      'e;E;1;;/e',
    ];
    const report = await upload(baton, ['SKU;Name;Price;Stock;Link', ...rows].join('\n'));

    expect(report.refused.map(({ line, reason }) => `${line} ${reason}`)).toEqual([
      "4 The price is in $, not in the account's EUR.",
      '5 "ask" is not a price.',
      '6 Line 3 has this SKU already.',
      '7 url must start with http:// or https://, not "/e".',
    ]);
    expect(await productOf(baton, '007')).toMatchObject({
      name: 'Kept',
      price: 1234,
      inStock: true,
    });
    expect((await upload(baton, 'sku,Price (GBP)\nb,1')).refused[0].reason).toMatch(/in GBP/);
  });

  test.each([
    [RSS.slice(0, RSS.indexOf('<g:id>pot')), /damaged or cut short/],
    ['<!DOCTYPE html><html><body>Sign in</body></html>', /not an RSS or Atom feed/],
    ['name,price\nMug,3', /No column is named "sku" or "id"/],
    ['sku,price\n', /has no products/],
    [gzipSync(`sku\n${'mug\n'.repeat(9_000)}`), /at most 5000 bytes/],
  ])('that cannot be read whole changes nothing: %#', async (body, message) => {
    const baton = await euroShop({ BATON_LIMIT_PRODUCT_FILE_BYTES: '5000' });
    expect((await upload(baton, body)).error.message).toMatch(message);
    expect(await productOf(baton, 'mug')).toBeNull();
  });
});

const FEED = `{ productFeed(id: "shop") {
  site job { status error } missing { count needsConfirming }
  lastReading { changed unchanged markedOutOfStock refused { sku reason } }
} }`;

async function addFeed(baton, url: string) {
  await baton.graphql(
    `mutation { createProductFeed(input: { name: "Shop", url: "${url}" }) { id } }`,
  );
  return async (afterMs = 0) => {
    await baton.runJobs(afterMs);
    return (await baton.graphql(FEED)).productFeed;
  };
}

describe('a feed', () => {
  test('is read at once and when a sale turns, and its secrets stay with its host', async () => {
    const baton = await euroShop();
    const logins: unknown[] = [];
    const cdn = await serve(({ headers }, reply) => {
      logins.push(headers.authorization);
      reply.end(Buffer.from(RSS, 'latin1'));
    });
    const host = await serve(({ headers, url }, reply) => {
      logins.push(`${url} ${atob(headers.authorization.slice(6))}`);
      reply.writeHead(302, { location: `http://${cdn}/f.xml` }).end();
    });
    const feedAfter = await addFeed(baton, `http://me:hush%40@${host}/hush/f?t=hush`);

    expect(await feedAfter()).toMatchObject({
      site: `http://${host}`,
      lastReading: { changed: 2 },
    });
    expect(logins).toEqual(['/hush/f?t=hush me:hush@', undefined]);
    const prices = [];
    for (const ms of [HOUR, 2 * HOUR]) {
      await feedAfter(ms);
      prices.push((await productOf(baton, 'mug')).price);
    }
    expect(prices).toEqual([9, 12.5]);

    await baton.rebuild();
    await feedAfter(HOUR);
    expect(logins).toHaveLength(6);
    await baton.graphql('mutation { runProductFeed(id: "shop") { id } }');
    expect((await feedAfter()).lastReading).toMatchObject({ changed: 0, unchanged: 2 });
    expect(logins).toHaveLength(8);

    const history = await baton.graphql('{ history { nodes { type data changes { after } } } }');
    expect(JSON.stringify(history)).toContain('ProductFeedCreated');
    const log = await baton.app.store.readAll(undefined, 1_000);
    expect(JSON.stringify([history, log, baton.logLines])).not.toContain('hush');
  });

  test('marks what has left it, unless it looks broken', async () => {
    const baton = await euroShop();
    const csv = (count: number) =>
      `sku,price\n${Array.from({ length: count }, (_, n) => `p${n},125\n`).join('')}`;
    let body = csv(10);
    const feedAfter = await addFeed(baton, `http://${await serve((_, reply) => reply.end(body))}/`);
    const stockOf = async (sku: string) => (await productOf(baton, sku)).inStock;
    await feedAfter();

    body = csv(9);
    expect((await feedAfter(DAY / 4)).missing).toEqual({ count: 1, needsConfirming: false });
    expect(await stockOf('p9')).toBeNull();
    expect((await feedAfter(DAY / 4)).lastReading.markedOutOfStock).toBe(1);
    expect(await stockOf('p9')).toBe(false);
    body = csv(10);
    await feedAfter(DAY / 4);
    expect(await stockOf('p9')).toBeNull();

    body = '';
    expect((await feedAfter(DAY / 4)).job).toEqual({
      status: 'FAILING',
      error: 'The file is empty.',
    });
    body = csv(3).slice(0, -2);
    await feedAfter(HOUR);
    expect((await feedAfter(DAY / 4)).missing).toEqual({ count: 7, needsConfirming: true });
    expect((await productOf(baton, 'p2')).price).toBe(125);
    expect(await stockOf('p5')).toBeNull();

    const marked = await baton.graphql('mutation { markMissingOutOfStock(feed: "shop") }');
    expect(marked.markMissingOutOfStock).toBe(7);
    expect(await stockOf('p5')).toBe(false);
  });

  test('takes nothing from a download that breaks off', async () => {
    const baton = await euroShop();
    const host = await serve((_, reply) => {
      reply.writeHead(200, { 'content-length': 99 });
      reply.write('sku,price\nmug,1', () => reply.destroy());
    });
    expect((await (await addFeed(baton, `http://${host}/`))()).job.error).toMatch(
      /download .* failed/,
    );
    expect(await productOf(baton, 'mug')).toBeNull();
  });

  test('reaches no private address unless that is allowed', async () => {
    const baton = await startBaton();
    let calls = 0;
    const host = await serve((_, reply) => reply.end(`sku\n${calls++}`));
    expect((await (await addFeed(baton, `http://${host}/`))()).job.error).toMatch(/loopback/);
    expect(calls).toBe(0);
  });
});
