import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { HOUR_MS } from '../../src/domain/common/time.ts';
import { countRows } from '../../src/domain/rules/columns/bitset.ts';
import { topValues } from '../../src/domain/rules/columns/statistics.ts';
import { anyOf, compare } from '../../src/domain/segments/algebra.ts';
import { Sweep } from '../../src/projections/sweep.ts';
import { startBaton } from '../support/baton.ts';
import { erase, person, preview, purchase, redefine } from './support.ts';

const MB = 2 ** 20;
const crowd = (count: number) =>
  Array.from({ length: count }, (_, n) => person(`p${n}`, { a: n, b: n % 2, c: `c${n}` }));

test('loaded columns serve previews and builds without reading profiles, and stay current', async () => {
  const baton = await startBaton();
  await baton.track(...crowd(300));
  const filter = 'FILTER AND (a < 100, b = 1)';
  expect((await preview(baton, filter)).size).toBe(50);

  const scans = vi.spyOn(baton.app.models.profiles.people, 'between');
  await baton.track(person('p299', { a: 0 }), person('new', { a: 1, b: 1 }));
  expect((await preview(baton, filter)).size).toBe(52);

  await baton.createAudience('odd', filter);
  expect(await baton.size('odd')).toBe(52);

  const changes = await baton.subscribe(
    'subscription { membershipChanged(audience: "odd") { profileId entered } }',
  );
  await redefine(baton, 'odd', 'FILTER AND (a < 100, b = 1, a != 7)');
  expect(await baton.size('odd')).toBe(51);
  expect((await changes.next()).data.membershipChanged).toEqual({
    profileId: (await baton.profile('p7')).id,
    entered: false,
  });
  expect(scans).not.toHaveBeenCalled();
});

test('an audience that is built from columns loses its members on time', async () => {
  const baton = await startBaton();
  const seen = (userId: string, hours: number) => ({
    event: 'view',
    userId,
    timestamp: baton.clock.now() - hours * HOUR_MS,
  });
  await baton.track(seen('ana', 1), seen('ben', 3));
  await preview(baton, 'FILTER AND (EXISTS lastSeen, EXISTS scoreRecency)');

  const scans = vi.spyOn(baton.app.models.profiles.people, 'between');
  await baton.createAudience('lately', 'FILTER lastSeen > "now-4h"');
  await baton.createAudience('fresh', 'FILTER scoreRecency = 100');
  const sizes = async () => [await baton.size('lately'), await baton.size('fresh')];
  expect(await sizes()).toEqual([2, 2]);
  expect(scans).not.toHaveBeenCalled();

  await baton.clock.advance(2 * HOUR_MS);
  expect(await sizes()).toEqual([1, 2]);
  await baton.clock.advance(20 * HOUR_MS);
  expect(await sizes()).toEqual([0, 1]);
});

test('a start reads the saved columns, and after a crash the few profiles that they lack', async () => {
  const baton = await startBaton();
  await baton.track(...crowd(4_200));
  const filter = 'FILTER AND (a < 100, b = 1, c LIKE "c*")';
  expect((await preview(baton, filter)).size).toBe(50);
  const profilesRead = async (size: number) => {
    const { people } = baton.app.models.profiles;
    const [scans, reads] = [vi.spyOn(people, 'between'), vi.spyOn(people, 'peek')];
    expect((await preview(baton, filter)).size).toBe(size);
    expect(scans).not.toHaveBeenCalled();
    return reads.mock.calls.length;
  };

  await baton.track(person('p4199', { a: 0 }));
  await baton.restart();
  expect(await profilesRead(51)).toBe(0);

  // Without its last save, a stop leaves the file as a crash just after a commit does.
  await baton.track(person('p1', { c: 'gone' }), person('p3', { a: 500 }), person('p2', { b: 1 }));
  vi.spyOn(baton.app.models.membership.columns, 'saveAllNext').mockReturnValue();
  await baton.restart();
  expect(await profilesRead(50)).toBeLessThanOrEqual(3);
});

test('an erased person leaves the columns', async () => {
  const baton = await startBaton();
  await baton.track(person('ana', { c: 'private' }), person('ben', { c: 'kept' }));
  await preview(baton, 'FILTER EXISTS c');
  await baton.restart();
  const { columns } = baton.app.models.membership;
  const column = await columns.use([{ field: 'c' }], (columnOf) => columnOf('c'));

  await erase(baton, 'ana');
  expect(topValues(column, 10)).toEqual([{ value: 'kept', count: 1 }]);
  expect(JSON.stringify(column)).toContain('kept');
  expect(JSON.stringify(column)).not.toContain('private');
  expect(await preview(baton, 'FILTER NOT EXISTS c')).toMatchObject({ size: 0, total: 1 });
});

test('an erasure leaves no bytes in the saved columns, on a row that was merged away either', async () => {
  const baton = await startBaton();
  const cookie = { event: 'identify', _uid: 'c1', profile: { c: 'private-before' } };
  await baton.track(person('ana', { d: 'private-after' }), ...crowd(4_100), cookie);
  await preview(baton, 'FILTER OR (EXISTS c, EXISTS d)');
  await baton.restart();
  const holds = (text: string) =>
    readdirSync(baton.dataDir)
      .filter((name) => name.startsWith('read'))
      .some((name) => readFileSync(path.join(baton.dataDir, name)).includes(text));
  expect(holds('private-before')).toBe(true);

  await baton.track({ event: 'identify', _uid: 'c1', userId: 'ana' });
  await erase(baton, 'ana');
  expect([holds('private-'), holds('c4099')]).toEqual([false, true]);
});

test('the least recently used column gives way, and a rule that cannot fit is still exact', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_COLUMN_BYTES: String(2 * MB) } });
  await baton.track(...crowd(100));
  const { columns } = baton.app.models.membership;

  for (const field of ['a', 'b', 'a', 'c']) await preview(baton, `FILTER EXISTS ${field}`);
  expect(['a', 'b', 'c'].filter((field) => columns.has({ field }))).toEqual(['a', 'c']);

  expect((await preview(baton, 'FILTER AND (a < 20, b = 1, c LIKE "c1*")')).size).toBe(6);
  expect(columns.bytes).toBeLessThanOrEqual(2 * MB);
});

test('a column follows a computed field through its backfill and a new formula', async () => {
  const baton = await startBaton();
  await baton.track(purchase('ana', 30), purchase('ana', 40), purchase('ben', 60));
  const formula = (aggregate: string) =>
    `formula: { aggregate: ${aggregate}, value: "transaction.total" }`;

  await baton.graphql(
    `mutation { createComputedField(input: { name: "amount", ${formula('SUM')} }) { id } }`,
  );
  expect((await preview(baton, 'FILTER amount > 50')).size).toBe(2);
  await baton.graphql(
    `mutation { updateComputedField(id: "amount", input: { ${formula('MAX')} }) { id } }`,
  );
  expect((await preview(baton, 'FILTER amount > 50')).size).toBe(1);
});

test('an event between two conditions of a preview is not seen by one alone', async () => {
  const baton = await startBaton();
  await baton.track(person('ana', { a: 0, b: 1 }));
  const { selection, profiles } = baton.app.models;
  const filler = Array(3_000).fill(compare('a', 'EQUALS', 7));
  const rule = anyOf(compare('a', 'EQUALS', 1), ...filler, compare('b', 'EQUALS', 1));
  await selection.rowsMatching(rule);

  // She matches before and after, but neither the first condition before nor the last one after.
  const [ana] = profiles.people.between(0, 1);
  const selecting = selection.rowsMatching(rule);
  setImmediate(() => {
    const record = profiles.people.recorderFor(ana);
    for (const [cell, value] of [
      ['=a', 1],
      ['=b', 0],
    ] as const) {
      record(cell, { op: 'latest', at: baton.clock.now() + 1, order: '', value });
    }
    profiles.settle();
  });
  expect(countRows(await selecting)).toBe(1);
});

test('a sweep shows each task every row that there was when it joined', () => {
  const turn = fc.record({ joins: fc.boolean(), growth: fc.nat(40) });
  const property = fc.property(fc.nat(500), fc.array(turn, { maxLength: 30 }), (start, turns) => {
    const sweep = new Sweep<Set<number>>();
    let rowCount = start;

    for (let index = 0; index < turns.length || !sweep.isIdle; index++) {
      rowCount += turns[index]?.growth ?? 0;
      if (turns[index]?.joins) sweep.add(new Set(Array(rowCount).keys()));
      const finished = sweep.step(rowCount, (from, to) => {
        for (let row = from; row < to; row++) for (const unseen of sweep.tasks) unseen.delete(row);
      });
      for (const unseen of finished) expect(unseen.size).toBe(0);
    }
  });
  fc.assert(property, { seed: 5 });
});
