import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { onTestFinished } from 'vitest';

export async function upsert(baton, ...products: unknown[]) {
  const { upsertProducts } = await baton.graphql(
    `mutation ($products: [JSON!]!) {
      upsertProducts(products: $products) { accepted duplicates rejectedCount rejected { index reason } }
    }`,
    { products },
  );
  return upsertProducts;
}

export async function productOf(baton, sku: string) {
  const fields = 'sku name url image price category inStock attributes';
  return (await baton.graphql(`{ product(sku: "${sku}") { ${fields} } }`)).product;
}

/** A shop's web server on loopback. Gives its host and port. */
export async function serve(answer: RequestListener): Promise<string> {
  const server = createServer(answer).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}
