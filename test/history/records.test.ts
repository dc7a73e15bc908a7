import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { withExistingLog } from '../../src/cli/existing-log.ts';
import { startBaton } from '../support/baton.ts';
import { batonOn, erase, history, recordPeopleStory, tempFolder } from './support.ts';

const RECORDS = { kinds: ['person', 'erasure', 'import'] };
const cursorsOf = ({ nodes }) => nodes.map(({ cursor }) => cursor);

describe('the records of what was done to people', () => {
  test('say who and when, name nobody, and outlive an erasure, a rebuild and a backup', async () => {
    const { baton, settings } = await batonOn();
    await recordPeopleStory(await baton.start());
    const { id } = await baton.profile('ana@example.com');

    expect((await history(baton, RECORDS)).nodes).toMatchObject([
      { type: 'ImportStarted', name: 'list.csv', actor: 'María Berg', data: { accepted: 1 } },
      { type: 'ImportUndoStarted', actor: 'admin', data: { events: 1, finished: true } },
      { type: 'ProfileSplit', actor: 'María Berg', data: { identifiers: 1 } },
      { type: 'ProfileEdited', data: { action: 'edit', fields: ['firstName'], profileId: id } },
    ]);

    await baton.clock.moveTo('2027-03-05T00:00:00Z');
    await erase(baton, 'ana@example.com');
    await baton.clock.advance(1000);
    await baton.track({ event: 'identify', email: 'ana@example.com' });
    const all = await history(baton, { includeRecords: true });
    expect(all.nodes.slice(-2)).toMatchObject([
      { type: 'ProfileEdited', actor: 'María Berg', data: { profileId: null } },
      { type: 'ProfileErased', actor: 'admin', at: '2027-03-05T00:00:00.000Z' },
    ]);
    expect(JSON.stringify(all)).not.toMatch(/example\.com|Anneli|shopper-7/);

    await baton.rebuild();
    expect(await history(baton, { includeRecords: true })).toEqual(all);

    const file = path.join(tempFolder(), 'baton.jsonl.gz');
    await withExistingLog(settings, (log) => backUp(log, file));
    const copy = await batonOn();
    await restore(file, copy.settings);
    expect(await history(await copy.baton.start(), { includeRecords: true })).toEqual(all);
  });

  test('are listed only when asked for, in one order with the configuration', async () => {
    const baton = await startBaton();
    await recordPeopleStory(baton);
    await baton.createAudience('late', 'FILTER plan = 1');
    const all = await history(baton, { includeRecords: true });

    expect(all.nodes.slice(-6).map(({ kind }) => kind)).toEqual([
      'import',
      'import',
      'audience',
      'person',
      'person',
      'audience',
    ]);
    expect(all.totalCount).toBe(all.nodes.length);
    expect(cursorsOf(await history(baton))).toEqual(
      cursorsOf(all).filter((each) => !each.includes('.')),
    );

    for (const newestFirst of [false, true]) {
      const paged = [];
      for (let after = null, hasMore = true; hasMore; ) {
        const page = await history(baton, { includeRecords: true, newestFirst, first: 1, after });
        paged.push(...cursorsOf(page));
        ({ endCursor: after, hasNextPage: hasMore } = page.pageInfo);
      }
      expect(newestFirst ? paged.reverse() : paged).toEqual(cursorsOf(all));
    }

    const after = all.nodes.at(-2).cursor;
    const events = await baton.subscribe(`subscription { events(after: "${after}") { name } }`);
    expect((await events.next()).data.events).toEqual({ name: 'late' });
  });

  test('are found by a part of a name, whatever its case and accents', async () => {
    const baton = await startBaton();
    await recordPeopleStory(baton);

    const found = await history(baton, { includeRecords: true, actorContains: 'maria' });
    expect(found.nodes.map(({ type }) => type)).toEqual([
      'ImportStarted',
      'AudienceCreated',
      'ProfileSplit',
      'ProfileEdited',
    ]);
    expect((await history(baton, { includeRecords: true, actor: 'maria' })).nodes).toEqual([]);
  });
});

test('a page can run on to the end of its last command', async () => {
  const baton = await startBaton();
  await baton.createCampaign({ name: 'Spring', audience: 'all', stages: [{ name: 'One' }] });
  const newest = { newestFirst: true, first: 1 };
  const [{ correlationId }] = (await history(baton, newest)).nodes;
  const command = await history(baton, { newestFirst: true, correlationId });
  expect(command.nodes.length).toBeGreaterThan(1);

  const page = await history(baton, { ...newest, wholeCommands: true });
  expect(cursorsOf(page)).toEqual(cursorsOf(command));
  expect(page.pageInfo).toEqual({ hasNextPage: true, endCursor: cursorsOf(command).at(-1) });
});
