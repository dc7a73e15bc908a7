import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { importStream } from '../../src/domain/log/streams.ts';
import { batonOn, tempFolder } from '../history/support.ts';
import {
  erase,
  fieldsOf,
  forGood,
  fromBrowser,
  identify,
  split,
  uid,
} from '../profiles/support.ts';
import { ANA, BEN, MINUTE, openShop, plan } from '../sends/shop.ts';
import { startBaton, type TestBaton } from '../support/baton.ts';
import { postgres } from '../support/stores.ts';
import {
  createExport,
  person,
  SYNCING_PROVIDERS,
  settle,
  startWithGold,
} from '../support/syncing.ts';
import { imported, importFile, runUndo, undo } from './support.ts';

const CY = 'cy@example.com';
const userId = (value: string) => ({ key: 'userId', value });
const NO = { consent: { email: false } };
const YES = { consent: { email: true } };

function order(who: object, orderId: string, total: number) {
  const timestamp = '2026-03-01T10:00:00Z';
  return { event: 'purchase', ...who, timestamp, transaction: { orderId, total } };
}

const mayMail = async (baton: TestBaton, who) => (await fieldsOf(baton, who))['consent.email'];

test('an undo puts back what was changed, removes whom it made, and keeps what came later', async () => {
  const baton = await startBaton();
  await baton.createAudience('gold', 'FILTER plan = "gold"');
  await baton.track(plan(ANA, 'gold'), order({ email: ANA }, 'A1', 10));
  const before = await fieldsOf(baton, ANA);

  await baton.clock.advance(MINUTE);
  const id = await imported(
    baton,
    identify({ email: ANA, userId: 'u1' }, { plan: 'free', shoeSize: 38 }),
    order({ email: ANA }, 'A2', 90),
    plan(BEN, 'free'),
    plan(CY, 'free'),
  );
  await baton.track(identify({ email: CY }, { firstName: 'Cy' }));

  const preview = await undo(baton, id, true);
  const counts = { events: 4, people: 3, removed: 1, separated: 0 };
  expect(preview).toMatchObject(counts);
  expect(preview.sample.map(({ person, effect }) => [person.fields.email, effect])).toEqual([
    [ANA, 'CHANGED'],
    [BEN, 'REMOVED'],
    [CY, 'CHANGED'],
  ]);
  expect(preview.audiences).toContainEqual({ audience: { slug: 'gold' }, joining: 1, leaving: 0 });
  expect(preview.audiences).toContainEqual({ audience: { slug: 'all' }, joining: 0, leaving: 1 });
  expect(await baton.size('gold')).toBe(0);

  expect(await undo(baton, id)).toMatchObject(counts);
  await forGood(baton, async () => {
    expect(await fieldsOf(baton, ANA)).toEqual(before);
    expect(await baton.profile(BEN)).toBeNull();
    expect(await baton.profile(userId('u1'))).toBeNull();
    expect(await fieldsOf(baton, CY)).toMatchObject({ firstName: 'Cy' });
    expect(await fieldsOf(baton, CY)).not.toHaveProperty('plan');
    expect([await baton.size('gold'), await baton.size('all')]).toEqual([1, 2]);
    expect(baton.app.models.profiles.fields.definitionOf('shoeSize')).toBeUndefined();
  });
  expect(await undo(baton, id)).toMatchObject({ events: 0, people: 0 });
});

test("a row's yes leaves an address that was split off since", async () => {
  const baton = await startBaton();
  await baton.track(identify({ email: ANA }, NO, '2026-01-01'));
  const id = await imported(baton, identify({ userId: 'u1', email: ANA }, YES, '2026-06-01'));
  await split(baton, ANA);
  expect(await mayMail(baton, ANA)).toBe(true);

  await undo(baton, id);
  await forGood(baton, async () => expect(await mayMail(baton, ANA)).toBe(false));
});

test('an erasure does not shut out an id that only undone rows tied to the person', async () => {
  const baton = await startBaton();
  await baton.track(identify({ email: BEN }));
  await undo(baton, await imported(baton, identify({ userId: 'u2', email: BEN })));
  await erase(baton, BEN);
  await imported(baton, identify({ userId: 'u2', email: CY }));

  await forGood(baton, async () => {
    expect(await fieldsOf(baton, userId('u2'))).toMatchObject({ email: CY, eventCount: 1 });
    expect(await baton.profile(BEN)).toBeNull();
  });
});

test("an undone opt-out by cookie outlasts the erasure of the cookie's next user", async () => {
  const baton = await startBaton();
  await baton.track(identify({ userId: 'u1', email: ANA, _uid: 'k' }));
  const id = await imported(baton, identify({ _uid: 'k' }, NO));
  await baton.track(identify({ email: BEN, _uid: 'k' }));
  await undo(baton, id);
  await erase(baton, BEN);
  await forGood(baton, async () => expect(await mayMail(baton, ANA)).toBe(false));
});

test('it splits the links that only the import made', async () => {
  const baton = await startBaton();
  await baton.track(order({ email: ANA }, 'A', 10), order({ email: BEN }, 'B', 20));
  await baton.track(order({ email: CY }, 'C', 40));
  const ids = [(await baton.profile(ANA)).id, (await baton.profile(BEN)).id];

  const rows = [ANA, BEN, CY].map((email) => identify({ userId: 'shop', email }));
  const id = await imported(baton, ...rows);
  await baton.track(identify({ userId: 'shop', email: CY }));
  expect(await baton.size('all')).toBe(1);

  expect(await undo(baton, id)).toMatchObject({ events: 3, people: 1, separated: 1 });
  await forGood(baton, async () => {
    expect([(await baton.profile(ANA)).id, (await baton.profile(BEN)).id]).toEqual(ids);
    expect(await fieldsOf(baton, ANA)).toMatchObject({ totalSpent: 10 });
    expect(await fieldsOf(baton, BEN)).toMatchObject({ totalSpent: 20 });
    expect(await fieldsOf(baton, userId('shop'))).toMatchObject({ email: CY, totalSpent: 40 });
  });

  await baton.track(identify({ userId: 'shop', email: BEN }));
  expect(await baton.size('all')).toBe(2);
});

test('opt-outs and hard bounces stay, with those whom they named, and a yes does not', async () => {
  const baton = await startBaton();
  const [di, ed] = ['di@example.com', 'ed@example.com'];
  await baton.track(identify({ email: ANA }, NO, '2026-01-01'), identify({ email: BEN }, YES));
  await baton.clock.advance(MINUTE);
  const id = await imported(
    baton,
    identify({ email: ANA }, YES, '2026-02-01'),
    identify({ userId: 'shop', email: BEN }),
    identify({ userId: 'shop', email: ed }),
    identify({ userId: 'shop', email: CY }, NO),
    { event: 'bounce', email: di, timestamp: '2026-02-01' },
  );
  expect([await mayMail(baton, ANA), await mayMail(baton, BEN)]).toEqual([true, false]);

  await undo(baton, id);
  await imported(baton, ...[CY, di, ed].map((email) => identify({ email }, YES)));
  await forGood(baton, async () => {
    const consents = await Promise.all([ANA, BEN, CY, di, ed].map((who) => mayMail(baton, who)));
    expect(consents).toEqual([false, true, false, false, true]);
  });
});

test("an opt-out that came with somebody else's event outlasts a wrong merge", async () => {
  const baton = await startBaton();
  await baton.track(identify({ userId: 'ana', email: ANA }), identify({ email: BEN }));
  await baton.track(identify({ userId: 'other', email: ANA }, NO));
  await baton.clock.advance(MINUTE);
  await undo(baton, await imported(baton, identify({ email: BEN, _uid: 'c' }, NO)));
  await undo(baton, await imported(baton, identify({ userId: 'ana', email: BEN }, NO)));
  expect([await mayMail(baton, ANA), await mayMail(baton, BEN)]).toEqual([false, false]);
});

test('a sign-up that the import vouched for is unproven again', async () => {
  const baton = await startBaton();
  await fromBrowser(baton, identify({ email: ANA, _uid: 'c1' }, { firstName: 'Ana' }));
  const stored = () => baton.app.models.profiles.people.between(0, 10);
  const [{ identifiers, describers }] = structuredClone(stored());

  await undo(baton, await imported(baton, identify({ email: ANA }, { firstName: 'Anne' })));
  expect(await fieldsOf(baton, uid('c1'))).toMatchObject({ email: ANA, firstName: 'Ana' });
  expect(stored()).toHaveLength(1);
  expect(stored()[0].identifiers).toEqual(identifiers);
  expect(stored()[0].describers).toEqual(describers);
});

test('the command tells first, and the file can be imported again', async () => {
  const baton = await startBaton();
  const file = `email,date,total,sku\n${ANA},2026-03-01,30,mug\n${BEN},2026-03-02,12,mug\n`;
  const said = await importFile(baton, file, '--event', 'purchase');
  const [, id = ''] = /baton undo-import (\S+)/.exec(said) ?? [];
  const { id: profileId } = await baton.profile(ANA);
  const items = () => [...baton.app.models.items.byPopularity()].map(({ sku }) => sku);
  expect(items()).toEqual(['mug']);

  expect((await runUndo(baton)).said).toContain(`${id}  `);
  const told = await runUndo(baton, id);
  expect(told.said).toContain('This would take back 2 events of 2 people.');
  expect(told.said).toContain(`${ANA}: removed`);
  expect(told.said).toContain('All: gains 0 people, loses 2 people');
  expect(await baton.size('all')).toBe(2);

  expect((await runUndo(baton, id, '--yes')).said).toContain('Took back 2 events of 2 people.');
  expect([await baton.size('all'), items()]).toEqual([0, []]);
  expect(await runUndo(baton, 'nope', '--yes')).toMatchObject({ code: 1 });

  expect(await importFile(baton, file, '--event', 'purchase')).toContain('2 events, 0 duplicates');
  await forGood(baton, async () => {
    expect(await baton.profile(ANA)).toMatchObject({ id: profileId, fields: { totalSpent: 30 } });
  });
});

test('it sets off no send, keeps deliveries, and leaves later entries alone', async () => {
  const shop = await openShop();
  const { baton } = shop;
  await baton.track(plan(ANA, 'gold'));
  await baton.clock.advance(MINUTE);
  const rows = await shop.startImport(true);
  await rows.rows(plan(ANA, 'free'), plan(BEN, 'gold'));
  await rows.finish();
  await shop.launch('welcome');
  await baton.runJobs(MINUTE);
  expect(shop.recipients()).toEqual([BEN]);

  expect(await undo(baton, rows.id)).toMatchObject({ people: 2, removed: 0 });
  await forGood(baton, async () => {
    await baton.runJobs(MINUTE);
    expect(shop.recipients()).toEqual([BEN]);
    expect(await shop.sendsOf(ANA)).toMatchObject([{ status: 'SKIPPED', code: 'UNDONE' }]);
    expect(await shop.sendsOf(BEN)).toMatchObject([{ status: 'SENT' }]);
    expect(await fieldsOf(baton, BEN)).not.toHaveProperty('plan');
  });

  await baton.track(plan(ANA, 'free'), plan(BEN, 'gold'));
  await baton.runJobs(MINUTE);
  await baton.track(plan(ANA, 'gold'));
  await baton.runJobs(MINUTE);
  expect(shop.recipients()).toEqual([ANA, BEN]);
});

test("a waiting send goes if the import set it off, and stays if it didn't", async () => {
  const shop = await openShop();
  const { baton } = shop;
  await shop.launch('welcome', { waitMinutes: 60 });
  await baton.track(plan(ANA, 'gold'), plan(CY, 'free'));
  await baton.runJobs(MINUTE);
  const rows = await shop.startImport(true);
  await rows.rows(
    identify({ email: ANA }, { firstName: 'A' }),
    plan(BEN, 'gold'),
    plan(CY, 'gold'),
  );
  await rows.finish();
  await baton.runJobs(MINUTE);

  await undo(baton, rows.id);
  await baton.runJobs(120 * MINUTE);
  expect(shop.recipients()).toEqual([ANA]);
});

test.each(SYNCING_PROVIDERS)('a list at %s follows the undo', async (provider) => {
  const { baton, listed } = await startWithGold(provider, ['ana']);
  await createExport(baton, provider);
  const rows = [person('ana', { plan: 'free' }), person('ben')];

  for (let round = 0; round < 2; round++) {
    await baton.clock.advance(MINUTE);
    const id = await imported(baton, ...rows);
    await settle(baton);
    expect(listed('ana', 'ben')).toEqual(['ben']);
    await undo(baton, id);
    await settle(baton);
    expect(listed('ana', 'ben')).toEqual(['ana']);
  }
});

test('the rows of someone whom an undo removed can still be erased', async () => {
  const baton = await startBaton();
  await baton.track(identify({ email: BEN }));
  const id = await imported(
    baton,
    identify({ userId: 'u1', email: ANA }, { firstName: 'Secret', ...NO }),
    identify({ userId: 'u2', email: BEN }, { firstName: 'Hidden' }),
  );
  await undo(baton, id);
  const log = async () => JSON.stringify(await baton.app.store.readAll(undefined, 1000));
  expect(await log()).toMatch(/Secret.*Hidden/);

  for (const who of [ANA, BEN]) expect(await erase(baton, who)).toEqual({ complete: true });
  expect(await log()).not.toMatch(/Secret|Hidden|example\.com/);

  await baton.clock.advance(MINUTE);
  await baton.track({ event: 'view', email: ANA });
  await forGood(baton, async () => expect(await mayMail(baton, ANA)).toBe(false));
});

test('the rows of a wrong merge are erased with anyone whom they name', async () => {
  const baton = await startBaton();
  await baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
  const rows = [ANA, BEN, CY].map((email) =>
    identify({ userId: 'shop', email }, email === CY ? NO : { note: `of ${email}` }),
  );
  await undo(baton, await imported(baton, ...rows));

  await erase(baton, BEN);
  expect(JSON.stringify(await baton.app.store.readAll(undefined, 1000))).not.toContain(BEN);
  await baton.track(plan(CY, 'gold'));
  await forGood(baton, async () => {
    expect(await fieldsOf(baton, ANA)).toMatchObject({ plan: 'gold', eventCount: 1 });
    expect([await mayMail(baton, ANA), await mayMail(baton, CY)]).toEqual([undefined, false]);
  });
});

test.skipIf(postgres.skipReason)('another node agrees, and the two may undo at once', async () => {
  const { baton, env } = await batonOn(postgres);
  await baton.start();
  const other = await startBaton({
    env: { BATON_STORE_URL: env.BATON_STORE_URL },
    clock: baton.clock,
  });
  await baton.track(order({ email: ANA }, 'A', 10), order({ email: BEN }, 'B', 20));
  const rows = [ANA, BEN, CY].map((email) => order({ userId: 'shop', email }, email, 5));
  const id = await imported(baton, ...rows);

  await Promise.all([undo(baton, id), undo(other, id)]);
  for (const node of [baton, other]) {
    await node.app.models.runner.caughtUp();
    const spent = [ANA, BEN, CY].map(async (who) => (await node.profile(who))?.fields.totalSpent);
    expect(await Promise.all(spent)).toEqual([10, 20, undefined]);
  }
});

test('an undo that was cut short is finished after a restart', async () => {
  const baton = await startBaton();
  const id = await imported(baton, plan(ANA, 'gold'));
  const started = { type: 'ImportUndoStarted', subject: id, data: {} } as const;
  await baton.app.journal.append(importStream(id), 'any', [started], 'maria');
  await baton.restart();
  await baton.clock.advance(MINUTE);

  const state = async () =>
    (await baton.graphql('{ imports { nodes { undo { startedBy finishedAt events } } } }')).imports
      .nodes[0].undo;
  await expect
    .poll(state)
    .toEqual({ startedBy: 'maria', finishedAt: expect.any(String), events: 1 });
  expect(await baton.profile(ANA)).toBeNull();
});

test('an unfinished import is ended by its undo', async () => {
  const shop = await openShop();
  const rows = await shop.startImport();
  await rows.rows(plan(ANA, 'gold'));
  expect(await undo(shop.baton, rows.id)).toMatchObject({ events: 1, removed: 1 });
  await expect(rows.rows(plan(BEN, 'gold'))).rejects.toThrow('finished');
});

test('a restored backup agrees', async () => {
  const baton = await startBaton();
  await baton.track(plan(ANA, 'gold'), plan(BEN, 'free'));
  const rows = [ANA, BEN, CY].map((email) => identify({ userId: 'shop', email }, { plan: 'x' }));
  await undo(baton, await imported(baton, ...rows));

  const file = path.join(tempFolder(), 'backup.jsonl.gz');
  await backUp(baton.app.store, file);
  const { baton: restored, settings } = await batonOn();
  await restore(file, settings);
  await restored.start();
  for (const who of [ANA, BEN, CY, userId('shop')]) {
    expect(await restored.profile(who)).toEqual(await baton.profile(who));
  }
  expect(await restored.size('all')).toBe(2);
});

test('whatever came before it, an import and its undo leave people as they were', async () => {
  const baton = await startBaton();
  const event = fc.record({
    user: fc.option(fc.nat(2)),
    address: fc.option(fc.nat(3)),
    cookie: fc.option(fc.nat(2)),
    total: fc.nat(50),
  });
  const events = fc.array(
    event.filter(({ user, address, cookie }) => (user ?? address ?? cookie) !== null),
    { minLength: 1, maxLength: 7 },
  );
  let round = 0;

  await fc.assert(
    fc.asyncProperty(events, events, async (live, rows) => {
      round += 1;
      const names = ({ user, address, cookie }) => ({
        ...(user !== null && { userId: `u${user}-${round}` }),
        ...(address !== null && { email: `e${address}-${round}@example.com` }),
        ...(cookie !== null && { _uid: `c${cookie}-${round}` }),
      });
      const everyone = [0, 1, 2, 3].flatMap((n) =>
        Object.entries(names({ user: n, address: n, cookie: n })).map(([key, value]) => ({
          key,
          value,
        })),
      );
      const people = () =>
        Promise.all(everyone.map(async (who) => (await baton.profile(who))?.fields));

      const bought = (each, index) => order(names(each), `${index}`, each.total);
      for (const [index, each] of live.entries()) await baton.track(bought(each, index));
      const before = await people();
      // Only a browser's own events say whether its cookie is shared.
      const inFile = rows.map((each) => ({
        ...each,
        cookie: null,
        user: each.user ?? (each.address === null ? 0 : null),
      }));
      await undo(baton, await imported(baton, ...inFile.map((each, n) => bought(each, n + 3))));
      expect(await people()).toEqual(before);
    }),
    { seed: 1, numRuns: 25 },
  );
});
