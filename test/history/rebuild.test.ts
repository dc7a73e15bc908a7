import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { READ_MODEL_FILE } from '../../src/app/open-app.ts';
import { DAY_MS, toIso } from '../../src/domain/common/time.ts';
import { ReadDatabase } from '../../src/projections/database.ts';
import { TestBaton } from '../support/baton.ts';
import { runCli } from '../support/cli.ts';
import { stores } from '../support/stores.ts';
import { tellStory } from './story.ts';
import { allEvents, batonOn, erase, everything, purchase } from './support.ts';

function editReadModels(baton: TestBaton, edit: (database: ReadDatabase) => void) {
  const database = new ReadDatabase(path.join(baton.dataDir, READ_MODEL_FILE));
  edit(database);
  database.commit(undefined);
  database.close();
}

/** Everything goes but the checkpoint, so only a rebuild brings it back. */
function loseProfiles({ sql }: ReadDatabase) {
  const tables = sql.prepare("SELECT name FROM sqlite_schema WHERE type = 'table'").pluck().all();
  for (const table of tables) if (table !== 'state') sql.exec(`DELETE FROM ${table}`);
}

test('baton rebuild mends the read models and leaves the log alone', async () => {
  const { baton, env } = await batonOn();
  await tellStory(await baton.start());
  const [state, events] = [await everything(baton), await allEvents(baton.app.store)];

  const { code, stderr: refusal } = await runCli(['serve', '--port', '0'], env);
  expect([code, refusal]).toEqual([1, expect.stringContaining('Another Baton process is using')]);

  await baton.stop();
  editReadModels(baton, loseProfiles);
  const { stdout, stderr } = await runCli(['rebuild'], env);
  expect(stderr).toContain(`[${'#'.repeat(30)}] 100% of ${events.length} events`);
  expect(stdout).toContain(`${events.length} events, ${state.people.length} profiles`);

  await baton.start();
  expect(baton.app.models.runner.applied).toBe(0);
  expect(await everything(baton)).toEqual(state);
  expect(await allEvents(baton.app.store)).toEqual(events);
});

test.each([
  [
    'version, limits or log changed',
    (database) => {
      const models = database.load('models');
      database.save('models', { ...models, profiles: { ...models.profiles, version: 0 } });
    },
  ],
  ['a newer release made them', (database) => database.save('eventVersions', { MindRead: 1 })],
])('read models are rebuilt at start because: %s', async (reason, edit) => {
  const { baton } = await batonOn();
  await (await baton.start()).track(purchase('ana', 5));
  await baton.stop();
  editReadModels(baton, loseProfiles);
  editReadModels(baton, edit);

  await baton.start();
  expect(baton.logLines.join()).toContain(reason);
  expect((await baton.profile('ana')).fields.totalSpent).toBe(5);
});

for (const store of stores) {
  test.skipIf(store.skipReason)(
    `a rebuild on ${store.name} never reads an erased person's events ${store.skipReason ?? ''}`,
    async () => {
      const { baton } = await batonOn(store);
      await baton.start();
      await baton.track({ event: 'identify', userId: 'ana', profile: { diagnosis: 'flu' } });
      await erase(baton, 'ana');
      await baton.clock.advance(1);
      await baton.track(purchase('ana', 5));

      await baton.rebuild();
      expect(baton.app.models.profiles.fields.definitionOf('diagnosis')).toBeUndefined();
      expect((await baton.profile('ana')).fields).toMatchObject({ eventCount: 1, totalSpent: 5 });
    },
  );
}

test("a rebuild does not give an erased person's shared cookie to its other user", async () => {
  const { baton } = await batonOn();
  await baton.start();
  await baton.track(
    { event: 'identify', userId: 'ben', _uid: 'kiosk' },
    { event: 'identify', userId: 'ana', _uid: 'kiosk' },
    { event: 'view', _uid: 'kiosk' },
  );
  await erase(baton, 'ana');
  const live = await everything(baton);

  await baton.rebuild();
  expect(await everything(baton)).toEqual(live);
  expect(live.people).toMatchObject([{ fields: { userId: 'ben', eventCount: 1 } }]);
});

const slug = fc.constantFrom('a', 'b', 'c');
const maybe = <T>(...values: T[]) =>
  fc.option(fc.constantFrom(...values), { nil: undefined, freq: 2 });
const USERS = ['ana', 'ben', 'cho'];
const EMAILS = ['x@example.com', 'y@example.com'];
const COOKIES = ['phone', 'laptop', 'kiosk'];

const identity = fc.constantFrom(
  ...USERS.map((value) => `{ key: "userId", value: "${value}" }`),
  ...EMAILS.map((value) => `{ key: "email", value: "${value}" }`),
  ...COOKIES.map((value) => `{ key: "_uid", value: "${value}" }`),
);

const filter = fc.oneof(
  fc.constantFrom('totalSpent >= 20', 'lastSeen > "now-2d"', 'plan = "gold"', 'EXISTS email'),
  slug.map((other) => `AND (eventCount > 1, NOT INCLUDE ${other})`),
);

const activity = fc.record({
  event: fc.constantFrom('view', 'identify', 'purchase'),
  userId: maybe(...USERS),
  email: maybe(...EMAILS),
  _uid: maybe(...COOKIES),
  messageId: maybe('1', '2', '3', '4', '5', '6'),
  daysAgo: maybe(0, 1, 3, 40),
  transaction: fc.record({ total: fc.integer({ min: 1, max: 30 }), orderId: maybe('A', 'B') }),
  profile: fc.record({
    plan: maybe('gold', 'free', null),
    consent: maybe({ web: true }, { email: false }),
  }),
});

const json = JSON.stringify;
const mutation = fc.oneof(
  fc.tuple(slug, filter).chain(([id, text]) => {
    const rules = `rules: { filter: ${json(`FILTER ${text}`)} }`;
    return fc.constantFrom(
      `createAudience(input: { name: "${id}", slug: "${id}", personalization: true, ${rules} })`,
      `updateAudience(id: "${id}", input: { ${rules} })`,
      `revertAudience(id: "${id}", version: 1)`,
      `createCampaign(input: { name: "${id}", audience: "all", stages: [{
        name: "${id}", conversionAudience: "${id}",
        experiences: [{ name: "${id}", cap: { count: 2 }, vehicle: { provider: "web" } }]
      }] }) { id } publishExperience(id: "${id}")`,
      `unpublishExperience(id: "${id}")`,
      `setPriority(entries: [{ id: "${id}", weight: 3 }])`,
      `deleteCampaign(id: "${id}")`,
    );
  }),
  identity.chain((who) =>
    fc.constantFrom(
      `decide(input: { identity: ${who} })`,
      `splitProfile(identity: ${who})`,
      `eraseProfile(identity: ${who})`,
    ),
  ),
);

const step = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.record({ track: fc.array(activity, { minLength: 1, maxLength: 4 }) }),
  },
  { weight: 6, arbitrary: fc.record({ mutation }) },
  { weight: 1, arbitrary: fc.record({ days: fc.integer({ min: 1, max: 3 }) }) },
);

async function take(baton: TestBaton, { track, mutation, days }: any) {
  await baton.clock.advance(days ? days * DAY_MS : 1_000);
  if (track) {
    const timeOf = (ago) =>
      ago === undefined ? undefined : toIso(baton.clock.now() - ago * DAY_MS);
    await baton.track(
      ...track.map(({ daysAgo, ...rest }) => ({ ...rest, timestamp: timeOf(daysAgo) })),
    );
  }
  if (mutation) {
    // A refusal is one of the things that may happen. A bug or a malformed request is not.
    const { errors = [] } = await baton.request(`mutation { ${mutation} { id } }`);
    expect(
      errors.filter(({ path, extensions }) => !path || /INTERNAL/.test(extensions.code)),
    ).toEqual([]);
  }
}

test('rebuilt equals live after random commands and events', async () => {
  const property = fc.asyncProperty(
    fc.array(step, { minLength: 20, maxLength: 50, size: 'max' }),
    async (steps) => {
      const baton = new TestBaton();
      try {
        await baton.start();
        for (const each of steps) await take(baton, each);
        const live = await everything(baton);
        await baton.rebuild();
        expect(await everything(baton)).toEqual(live);
      } finally {
        await baton.dispose();
      }
    },
  );
  await fc.assert(property, { seed: 20_270_301, numRuns: 15, endOnFailure: true });
}, 120_000);
