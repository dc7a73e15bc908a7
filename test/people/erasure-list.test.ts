import { expect, test } from 'vitest';
import { forGood, view } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';

const ERASE = `mutation ($value: String!) {
  eraseProfile(identity: { key: "userId", value: $value }) { id complete requestedBy }
}`;
const LIST = `query ($after: String) { erasures(first: 2, after: $after) {
  nodes { id complete requestedBy } pageInfo { hasNextPage endCursor } totalCount
} }`;

test('erasures are listed newest first, a page at a time', async () => {
  const baton = await startBaton();
  const list = async (after?: string) => (await baton.graphql(LIST, { after })).erasures;
  expect(await list()).toMatchObject({ nodes: [], totalCount: 0 });

  const erasures = [];
  for (const value of ['ana', 'ben', 'cy']) {
    await baton.track(view({ userId: value }));
    erasures.unshift((await baton.graphql(ERASE, { value })).eraseProfile);
  }

  await forGood(baton, async () => {
    const first = await list();
    const rest = await list(first.pageInfo.endCursor);
    expect([...first.nodes, ...rest.nodes]).toEqual(erasures);
    expect([first.totalCount, first.pageInfo.hasNextPage, rest.pageInfo.hasNextPage]).toEqual([
      3,
      true,
      false,
    ]);
  });
  expect(await baton.refusal(LIST, { after: 'x' })).toMatchObject({ field: 'after' });
});
