// How often a widget's four products hold the one that is missing from a held-out order.
// The shop is synthetic. Arguments: [orders] [held-out orders]
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { DAY_MS } from '../src/domain/common/time.ts';
import { STRATEGIES } from '../src/domain/recommendation/wanted.ts';
import { Random } from './support/random.ts';
import { serveFolder } from './support/server.ts';

const [orderCount = 8_000, heldOutCount = 1_000] = process.argv.slice(2).map(Number);
const [CATEGORIES, PRODUCTS, BATCH] = [20, 400, 500];
/** How often a further line goes with the one before it. With 0, there is nothing to learn. */
const PAIRINGS = [0, 0.2, 0.5];

const TRACK = 'mutation ($events: [JSON!]!) { track(events: $events) { accepted } }';
const DECIDE = `mutation ($who: String!) {
  decide(input: { identity: { key: "userId", value: $who } }) { content }
}`;

const products = Array.from({ length: PRODUCTS }, (_, n) => ({
  sku: `p${n}`,
  category: `c${n % CATEGORIES}`,
}));
type Product = (typeof products)[number];

function ordersOf(pairing: number) {
  const random = new Random(1);
  const any = () => products[random.below(PRODUCTS)] as Product;
  const partners = new Map(products.map((product) => [product, [any(), any(), any()]]));

  return Array.from({ length: orderCount + heldOutCount }, (_, n) => {
    const items = new Set<Product>();
    const size = 2 + random.below(3);
    for (let last = random.pick(products); items.add(last).size < size; ) {
      last = random.pick(random.chance(pairing) ? (partners.get(last) ?? []) : products);
    }
    // Each held-out order is a newcomer's, so that a cart holds that order alone.
    const userId = n < orderCount ? `u${random.below(orderCount / 2)}` : `new${n}`;
    const lines = [...items];
    const missing = lines[random.below(size)] as Product;
    return { userId, orderId: `o${n}`, lines, missing };
  });
}

async function hitRates(pairing: number): Promise<Record<string, number>> {
  const server = await serveFolder(mkdtempSync(path.join(tmpdir(), 'baton-bench-')));
  const orders = ordersOf(pairing);
  const heldOut = orders.splice(orderCount);
  const purchases = orders.map(({ userId, orderId, lines }, n) => ({
    event: 'purchase',
    userId,
    timestamp: Math.round(server.now() - 90 * DAY_MS * (1 - n / orderCount)),
    transaction: { orderId },
    items: lines,
  }));
  const carts = heldOut.map(({ userId, lines, missing }) => ({
    event: 'cart-add',
    userId,
    items: lines.filter((line) => line !== missing),
  }));

  try {
    for (const events = [...purchases, ...carts]; events.length > 0; ) {
      await server.graphql(TRACK, { events: events.splice(0, BATCH) });
    }
    const rates: Record<string, number> = {};
    for (const strategy of STRATEGIES) {
      const slug = strategy.toLowerCase();
      await server.graphql(`mutation {
        createExperience(input: { name: "${slug}", vehicle: {
          provider: "web", tactic: RECOMMEND_CONTENT, detail: { strategy: "${strategy}" }
        } }) { id }
        publishExperience(id: "${slug}") { id }
      }`);
      let hits = 0;
      for (const { userId, missing } of heldOut) {
        type Decided = { decide: { content: { items: Product[] } }[] };
        const { decide } = await server.graphql<Decided>(DECIDE, { who: userId });
        if (decide[0]?.content.items.some(({ sku }) => sku === missing.sku)) hits += 1;
      }
      rates[`${strategy} %`] = Number(((100 * hits) / heldOut.length).toFixed(1));
      await server.graphql(`mutation { unpublishExperience(id: "${slug}") { id } }`);
    }
    return rates;
  } finally {
    await server.stop();
  }
}

console.log(`${PRODUCTS} products, ${orderCount} orders, and ${heldOutCount} held out`);
const rows = [];
for (const pairing of PAIRINGS) rows.push({ pairing, ...(await hitRates(pairing)) });
console.table(rows);
