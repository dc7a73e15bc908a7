import path from 'node:path';
import { expect, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { batonOn, tempFolder } from '../history/support.ts';
import { importRows } from '../profiles/support.ts';
import { stores } from '../support/stores.ts';
import { erase, lastImportId, undo } from './support.ts';

const FEED = `query ($after: String, $first: Int! = 2) {
  activityFeed(after: $after, first: $first) {
    nodes { profileId event } pageInfo { hasNextPage endCursor }
  }
}`;

const did = (name: string, who: object) => ({ event: 'custom', name, ...who });

async function readOn(baton, after?: string) {
  const nodes = [];
  for (let hasNextPage = true; hasNextPage; ) {
    const page = (await baton.graphql(FEED, { after })).activityFeed;
    nodes.push(...page.nodes);
    ({ hasNextPage, endCursor: after } = page.pageInfo);
  }
  return { nodes, names: nodes.map(({ event }) => event.name).join(''), after };
}

for (const store of stores) {
  test.skipIf(store.skipReason)(`the feed on ${store.name} ${store.skipReason ?? ''}`, async () => {
    const { baton } = await batonOn(store);
    await baton.start();
    const start = await readOn(baton);
    await baton.track(did('a', { _uid: 'cookie-1' }), did('b', { email: 'ben@example.com' }));
    await baton.track(did('c', { _uid: 'cookie-1', email: 'ana@example.com' }));
    await importRows(baton, did('d', { email: 'cy@example.com' }));

    const first = await readOn(baton, start.after);
    const { id } = await baton.profile('ana@example.com');
    expect(first.names).toBe('abcd');
    expect(first.nodes.map((node) => node.profileId === id)).toEqual([true, false, true, false]);

    await baton.rebuild();
    await erase(baton, 'ben@example.com');
    await undo(baton, await lastImportId(baton));
    await baton.clock.advance(1000);
    await baton.track(did('e', { email: 'ben@example.com' }));
    expect((await readOn(baton, first.after)).names).toBe('e');
    expect((await readOn(baton)).names).toBe('ace');
    expect(await baton.app.store.readStream('downloads')).toHaveLength(1);
    expect(await baton.refusal(FEED, { after: '12' })).toMatchObject({ field: 'after' });

    const file = path.join(tempFolder(), 'baton.jsonl.gz');
    await backUp(baton.app.store, file);
    const copy = await batonOn(store);
    await restore(file, copy.settings);
    await copy.baton.start();
    expect(await copy.baton.refusal(FEED, { after: first.after })).toMatchObject({
      code: 'CONFLICT',
      message: expect.stringContaining('from before Baton was restored'),
    });
    expect((await readOn(copy.baton)).names).toBe('ace');
  });
}
