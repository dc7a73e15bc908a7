import { cpSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SYSTEM } from '../../src/app/access/permissions.ts';
import { collect } from '../../src/app/collection/collect.ts';
import { READ_MODEL_FILE } from '../../src/app/open-app.ts';
import { HOUR_MS } from '../../src/domain/common/time.ts';
import { PIXEL } from '../../src/http/pixel.ts';
import { DecisionProjection } from '../../src/projections/decisions/decision-projection.ts';
import { readModel, resetWith } from '../../src/projections/read-model.ts';
import { READ_MODELS } from '../../src/projections/read-models.ts';
import { Database } from '../../src/sqlite/driver.ts';
import { createPool } from '../coupons/support.ts';
import { serve } from '../products/support.ts';
import { startBaton, type TestBaton } from '../support/baton.ts';
import { stores } from '../support/stores.ts';
import { invite } from '../team/support.ts';
import { tellSequel } from './sequel.ts';
import { tellStory } from './story.ts';
import {
  batonOn,
  editFile,
  erase,
  everything,
  fileOf,
  purchase,
  reversion,
  tempFolder,
} from './support.ts';

/** Every row that the file has of a model. A person's row number is a node's own, so ids stand in. */
function contentsOf(baton: TestBaton, name: string) {
  baton.app.models.runner.save();
  const sql = new Database(fileOf(baton), { readonly: true });
  const value = (key) => sql.prepare('SELECT json FROM state WHERE name = ?').pluck().get(key);
  const { tables, values } = JSON.parse(value('models'))[name];
  const rowsOf = (table) =>
    sql
      .prepare(`SELECT * FROM ${table}`)
      .all()
      .map(({ person, sequence: _, ...row }: any) => ({
        ...row,
        person: person === undefined ? undefined : baton.app.models.profiles.people.peek(person).id,
      }));

  const contents = { rows: tables.flatMap(rowsOf), values: values.map(value) };
  sql.close();
  return contents;
}

/** Stops the decisions' replay before its nth delivery, once. */
function holdDecisions(nth: number) {
  const hold = { reached: undefined, release: () => {} };
  const released = new Promise<void>((resolve) => {
    hold.release = resolve;
  });
  hold.reached = new Promise<void>((resolve) => {
    let seen = 0;
    DecisionProjection.prototype.prepare = ({ type }) => {
      if (type !== 'ExperienceDelivered' || ++seen !== nth) return undefined;
      resolve();
      return released;
    };
  });
  onTestFinished(() => {
    hold.release();
    delete DecisionProjection.prototype.prepare;
  });
  return hold;
}

/** Three people with a delivery each. */
async function shop(baton: TestBaton) {
  await baton.publish(await baton.createExperience({ name: 'Hello' }));
  await baton.track(
    { event: 'identify', userId: 'ana' },
    { event: 'identify', userId: 'ben' },
    { event: 'identify', email: 'ben@example.com' },
  );
  for (const who of ['ana', 'ben@example.com', 'ben']) await baton.decide(who);
  return baton;
}

const IMPRESSIONS = '{ candidates { metrics { impressions } } }';

test('a model that starts afresh takes along what it is in step with, and what reads it', () => {
  const open = () => ({});
  const base = readModel({ version: 1, open });
  const derived = readModel({ version: 1, isDerived: true, reads: { base }, open });
  const reader = readModel({ version: 1, reads: { base, derived }, open });
  const partner = readModel({ version: 1, inStepWith: { reader }, open });
  const all = { base, derived, reader, partner };
  const resetBy = (model) =>
    Object.keys(all).filter((name) => resetWith([model], Object.values(all)).has(all[name]));

  expect(resetBy(base)).toEqual(['base', 'derived', 'reader', 'partner']);
  expect(resetBy(derived)).toEqual(['derived']);
  expect(resetBy(reader)).toEqual(['reader', 'partner']);
  expect(resetBy(partner)).toEqual(['reader', 'partner']);
});

test('each model that can catch up alone equals the one from a full rebuild', async () => {
  const all = Object.values(READ_MODELS);
  const names = Object.entries(READ_MODELS)
    .filter(([, model]) => ![...resetWith([model], all)].some(({ isEssential }) => isEssential))
    .filter(([, { isDerived }]) => !isDerived)
    // A list of work, which is empty again as soon as it has been looked at.
    .filter(([name]) => name !== 'signUps')
    .map(([name]) => name);
  expect(names).toEqual(expect.arrayContaining(['decisions', 'jobs', 'records', 'sizes']));

  const env = { BATON_ALLOW_PRIVATE_URLS: 'true', BATON_EXPORT_DIR: tempFolder() };
  const baton = await startBaton({ env });
  await tellStory(baton);
  await tellSequel(baton);
  await createPool(baton, ['TEN-1']);
  await invite(baton, 'colleague@example.com');
  await baton.track({ event: 'bounce', email: 'gone@example.com' });
  await erase(baton, 'gone@example.com');
  await baton.fetch('/pictures', { method: 'POST', body: PIXEL });
  const url = `http://${await serve((_, reply) => reply.end('sku,price\nmug,12\n'))}/`;
  await baton.graphql(
    `mutation { createProductFeed(input: { name: "Shop", url: "${url}" }) { id } }`,
  );
  await baton.graphql(
    'mutation { createWarehouseExport(input: { name: "Lake", folder: "lake" }) { id } }',
  );
  // What a database source stores, with no database.
  const row = { event: 'identify', userId: 'from-a-row', profile: { plan: 'gold' } };
  await collect(baton.app, SYSTEM, [row], { source: 'db', describedBy: 'a-source' });
  await baton.runJobs();
  await shop(baton);
  await baton.track({ event: 'identify', userId: 'ben', email: 'ben@example.com' });

  const caughtUp = {};
  for (const name of names) {
    await reversion(baton, name);
    await baton.app.models.runner.current();
    expect(baton.app.models.runner.applied, name).toBe(0);
    caughtUp[name] = contentsOf(baton, name);
    // The team is saved whole, and has no table.
    if (name === 'team') expect(caughtUp[name].values.join()).toContain('colleague@example.com');
    else expect(caughtUp[name].rows, name).not.toEqual([]);
  }

  await baton.rebuild();
  expect(Object.fromEntries(names.map((name) => [name, contentsOf(baton, name)]))).toEqual(
    caughtUp,
  );
}, 120_000);

test('the server is ready while a new model catches up, and only what needs it waits', async () => {
  const baton = await shop(await startBaton());
  await editFile(baton, (models, database) => {
    database.drop(models.decisions);
    delete models.decisions;
  });
  const hold = holdDecisions(2);
  await baton.start();
  await hold.reached;

  const settled = vi.fn();
  const waiting = [
    baton.graphql(IMPRESSIONS),
    baton.fetch('/api/experience/candidate').then(({ status }) => status),
  ].map((each) => each.finally(settled));

  for (const route of ['/readyz', '/metrics']) expect((await baton.fetch(route)).status).toBe(200);
  await baton.track(purchase('ana', 5));
  await baton.createAudience('buyers', 'FILTER purchaseCount >= 1');
  expect(await baton.size('buyers')).toBe(1);
  await baton.runJobs(HOUR_MS);
  expect(() => baton.app.models.decisions).toThrow('"decisions" is catching up');
  expect(settled).not.toHaveBeenCalled();

  hold.release();
  expect(await Promise.all(waiting)).toEqual([
    { candidates: [{ metrics: { impressions: 3 } }] },
    200,
  ]);
  expect(baton.logLines.filter((line) => JSON.parse(line).level >= 50)).toEqual([]);
});

test('a job does not start while a model that it needs is behind', async () => {
  const runs = [];
  const kind = (name, needs) => ({
    name,
    needs,
    list: () => [{ subject: 'it', title: name }],
    everyMs: HOUR_MS,
    run: async () => void runs.push(name),
  });
  const jobKinds = [kind('free', ['sizes']), kind('bound', ['decisions']), kind('any', undefined)];
  const baton = await shop(await startBaton({ jobKinds }));
  const hold = holdDecisions(1);
  await reversion(baton, 'decisions');

  await baton.runJobs();
  expect(runs).toEqual(['free']);
  hold.release();
  await baton.app.models.runner.current();
  await baton.runJobs();
  expect(runs.toSorted()).toEqual(['any', 'bound', 'free']);
});

for (const store of stores) {
  test.skipIf(store.skipReason)(
    `a merge and an erasure overtake a replay on ${store.name} ${store.skipReason ?? ''}`,
    async () => {
      const { baton } = await batonOn(store);
      await shop(await baton.start());
      const { id } = await baton.profile('ana');
      const [{ id: decisionId }] = contentsOf(baton, 'decisions').rows.filter(
        (row) => row.person === id,
      );
      const isOnDisk = () =>
        readdirSync(baton.dataDir)
          .filter((name) => name.startsWith(READ_MODEL_FILE))
          .some((name) => readFileSync(path.join(baton.dataDir, name)).includes(decisionId));

      const hold = holdDecisions(3);
      await reversion(baton, 'decisions');
      await hold.reached;
      await baton.track({ event: 'identify', userId: 'ben', email: 'ben@example.com' });
      expect(await erase(baton, 'ana')).toEqual({ eraseProfile: { complete: false } });
      expect(isOnDisk()).toBe(true);

      hold.release();
      await baton.app.models.runner.current();
      await baton.clock.advance(HOUR_MS);
      expect(isOnDisk()).toBe(false);
      expect(baton.app.models.erasures.pending()).toEqual([]);

      const caughtUp = contentsOf(baton, 'decisions');
      const ben = (await baton.profile('ben')).id;
      expect(caughtUp.rows.flatMap(({ person }) => person ?? [])).toEqual([ben, ben]);
      await baton.rebuild();
      expect(contentsOf(baton, 'decisions')).toEqual(caughtUp);
    },
  );
}

test('after a crash midway, a model goes on from its own checkpoint', async () => {
  const baton = await shop(await startBaton());
  const whole = contentsOf(baton, 'decisions');
  const hold = holdDecisions(3);
  await reversion(baton, 'decisions', 'sizes');
  await hold.reached;
  baton.app.models.runner.save();

  const crashed = tempFolder();
  cpSync(baton.dataDir, crashed, { recursive: true });
  hold.release();
  const apply = vi.spyOn(DecisionProjection.prototype, 'apply');
  onTestFinished(() => apply.mockRestore());
  await baton.stop();
  apply.mockClear();

  const next = await startBaton({ env: { BATON_DATA: crashed } });
  await next.app.models.runner.current();
  expect(apply.mock.calls.map(([{ type }]) => type)).toEqual(['ExperienceDelivered']);
  expect(contentsOf(next, 'decisions')).toEqual(whole);
});

test('the members start afresh with no replay', async () => {
  const baton = await startBaton();
  await tellStory(baton);
  const before = await everything(baton);

  await reversion(baton, 'membership');
  expect(baton.app.models.runner.applied).toBe(0);
  expect(await everything(baton)).toEqual(before);
  expect(baton.app.models.membership.evaluations).toBeGreaterThan(0);
});

test('a model that a release has retired leaves nothing in the file', async () => {
  const baton = await startBaton();
  await editFile(baton, (models, database) => {
    database.sql.exec("CREATE TABLE notes_3 (text); INSERT INTO notes_3 VALUES ('Private')");
    database.save('lastNote', 'Private');
    models.notes = { version: 1, tables: ['notes'], values: ['lastNote'] };
  });
  expect(readFileSync(fileOf(baton)).includes('Private')).toBe(true);

  await baton.start();
  await baton.stop();
  expect(readFileSync(fileOf(baton)).includes('Private')).toBe(false);
});

test('a file from before the models had their own versions is rebuilt', async () => {
  const baton = await shop(await startBaton());
  await editFile(baton, (models) => {
    for (const name of Object.keys(models)) delete models[name];
  });

  await baton.start();
  expect(baton.logLines.join()).toContain('Rebuilding the read models');
  expect(await baton.graphql(IMPRESSIONS)).toEqual({
    candidates: [{ metrics: { impressions: 3 } }],
  });
});
