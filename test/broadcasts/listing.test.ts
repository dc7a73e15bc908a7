import { expect, test } from 'vitest';
import { addresses, shopOf, variant } from './support.ts';

test('broadcasts are searched by name, and paged from the newest', async () => {
  const { baton, draft } = await shopOf([]);
  for (const name of ['Spring sale', 'News', 'Summer Sale', 'Winter sale']) await draft({ name });
  const query = `query ($after: String) {
    broadcasts(newestFirst: true, search: "SALE", first: 2, after: $after) {
      nodes { name } pageInfo { endCursor } totalCount
    }
  }`;

  const { nodes, pageInfo, totalCount } = (await baton.graphql(query)).broadcasts;
  expect(nodes).toEqual([{ name: 'Winter sale' }, { name: 'Summer Sale' }]);
  expect(totalCount).toBe(3);
  const next = await baton.graphql(query, { after: pageInfo.endCursor });
  expect(next.broadcasts.nodes).toEqual([{ name: 'Spring sale' }]);
});

test("the pages of a broadcast's sends hold each send of each variant once", async () => {
  const { baton, broadcast } = await shopOf(addresses(7));
  await broadcast({ variants: [variant('A'), variant('B'), variant('C')] });
  const query = `query ($after: String) {
    broadcast(id: "news") {
      sends(first: 2, after: $after) { nodes { address } pageInfo { hasNextPage endCursor } totalCount }
    }
  }`;

  const listed = [];
  for (let page = { hasNextPage: true, endCursor: null }; page.hasNextPage; ) {
    const { sends } = (await baton.graphql(query, { after: page.endCursor })).broadcast;
    expect(sends.totalCount).toBe(7);
    listed.push(...sends.nodes.map(({ address }) => address));
    page = sends.pageInfo;
  }
  expect(listed.sort()).toEqual(addresses(7));
});
