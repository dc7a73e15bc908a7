import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { HOUR_MS, toIso } from '../../src/domain/common/time.ts';
import { startBaton } from '../support/baton.ts';
import { CDNOW_FILE, importCdnow } from '../support/cdnow.ts';
import { erase, purchase, renameAudience, updateAudience, updateExperience } from './support.ts';

test('configuration is read as it was, nested objects included', async () => {
  const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
  await baton.createAudience('buyers', 'FILTER purchaseCount >= 1');
  await baton.graphql(`mutation { createConnection(input: {
    provider: "sendgrid", name: "Mail", settings: { apiKey: "SG.key" }
  }) { id } }`);
  const experiences = [
    { name: 'Hello', vehicle: { provider: 'web' } },
    { name: 'Letter', vehicle: { provider: 'sendgrid' } },
  ];
  await baton.createCampaign({
    name: 'Spring',
    audience: 'buyers',
    stages: [{ name: 'One', experiences }],
  });
  await baton.publish('hello');

  const read = (asOf?: string) =>
    baton.graphql(
      `query ($asOf: DateTime) {
        campaign(id: "spring", asOf: $asOf) { audience { name filter } stages { experiences {
          name status targetSegment { filter } vehicle { connection { name } }
        } } }
        campaigns(asOf: $asOf) { nodes { name } }
        experience(id: "hello", asOf: $asOf) { name stage { name campaign { name } } }
        audience(id: "buyers", asOf: $asOf) { name version }
        prioritization(id: "account_priority", asOf: $asOf) { entries { weight } }
      }`,
      { asOf },
    );
  const then = await read();

  await baton.clock.advance(HOUR_MS);
  await updateAudience(baton, 'buyers', {
    name: 'Repeat',
    rules: { filter: 'FILTER purchaseCount > 1' },
  });
  await updateExperience(baton, 'hello', { name: 'Goodbye' });
  await baton.graphql(`mutation {
    updateConnection(id: "mail", input: { name: "Post" }) { id }
    setPriority(entries: [{ id: "spring", weight: 7 }]) { id }
    deleteCampaign(id: "spring") { id }
  }`);

  expect((await read()).campaign).toBeNull();
  expect(await read('2027-03-01T12:59:59Z')).toEqual(then);
  expect(await read('2027-03-01T11:59:59Z')).toMatchObject({ campaign: null, audience: null });
});

test('every moment of a long history can be read', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_QUERY_ALIASES: '140' } });
  const start = baton.clock.now();
  await baton.createAudience('a', 'FILTER EXISTS email');
  for (let second = 1; second <= 140; second++) {
    await baton.clock.advance(1_000);
    await renameAudience(baton, 'a', `${second}`);
  }

  const seconds = Array.from({ length: 140 }, (_, index) => index + 1);
  const reads = seconds.map(
    (second) => `at${second}: audience(id: "a", asOf: "${toIso(start + second * 1_000)}") { name }`,
  );
  const answers = Object.values<any>(await baton.graphql(`{ ${reads.join(' ')} }`));
  expect(answers.map(({ name }) => Number(name))).toEqual(seconds);
});

async function profileAt(baton, asOf: string) {
  const { profile } = await baton.graphql(
    `query ($asOf: DateTime) { profile(identity: { key: "userId", value: "ana" }, asOf: $asOf) {
      identifiers { value } fields audiences { slug name }
    } }`,
    { asOf },
  );
  return profile;
}

test('a profile is made of the events that had happened by then, whenever they arrived', async () => {
  const baton = await startBaton();
  const identify = (timestamp, email, profile) => ({
    event: 'identify',
    userId: 'ana',
    timestamp,
    email,
    profile,
  });
  const { rejected } = await baton.track(
    purchase('ana', 30, '2027-02-10T00:00:00Z'),
    identify('2027-02-20T00:00:00Z', 'old@example.com', {
      plan: 'gold',
      consent: { email: false },
    }),
    identify('2027-01-15T00:00:00Z', 'new@example.com', {}),
    identify('2027-01-01T00:00:00Z', 'old@example.com', { plan: 'free' }),
    purchase('ana', 12.5, '2027-01-10T00:00:00Z', { messageId: 'once' }),
    purchase('ana', 12.5, '2027-01-10T00:00:00Z', { messageId: 'once' }),
  );
  expect(rejected).toEqual([]);

  expect(await profileAt(baton, '2026-12-31T23:59:59Z')).toBeNull();
  const early = await profileAt(baton, '2027-01-10T00:00:00Z');
  expect(early.identifiers).toEqual([{ value: 'ana' }, { value: 'old@example.com' }]);
  expect(early.fields).toMatchObject({ plan: 'free', totalSpent: 12.5, email: 'old@example.com' });
  expect(JSON.stringify(early.fields)).not.toContain('consent');
  expect((await profileAt(baton, '2027-02-15T00:00:00Z')).fields).toMatchObject({
    totalSpent: 42.5,
    email: 'new@example.com',
  });

  const { fields } = await baton.profile('ana');
  expect(JSON.stringify(fields)).toContain('consent');
  expect((await profileAt(baton, '2027-03-01T12:00:00Z')).fields).toEqual(fields);

  await erase(baton, 'ana');
  expect(await profileAt(baton, '2027-02-15T00:00:00Z')).toBeNull();
});

test("a past profile's audiences are those that were defined then", async () => {
  const baton = await startBaton();
  await baton.createAudience('big', 'FILTER totalSpent >= 10');
  await baton.track(purchase('ana', 12));
  await baton.clock.advance(HOUR_MS);
  await updateAudience(baton, 'big', {
    name: 'Bigger',
    rules: { filter: 'FILTER totalSpent >= 50' },
  });

  const { audiences } = await profileAt(baton, '2027-03-01T12:30:00Z');
  expect(audiences).toContainEqual({ slug: 'big', name: 'big' });
  expect((await baton.profile('ana')).audiences).not.toContainEqual({ slug: 'big' });
});

const BACKTEST = `query ($asOf: DateTime!, $audience: ID, $rules: RulesInput, $after: String) {
  backtest(asOf: $asOf, audience: $audience, rules: $rules) {
    size total
    members(first: 1, after: $after) { nodes { fields } totalCount pageInfo { hasNextPage endCursor } }
  }
}`;

test("a backtest applies today's nested definition, with now meaning that date", async () => {
  const baton = await startBaton();
  await baton.track(
    purchase('ana', 100, '2020-01-01T00:00:00Z'),
    purchase('ana', 1, '2021-01-01T00:00:00Z'),
    purchase('ben', 100, '2020-05-25T00:00:00Z'),
    purchase('cho', 150, '2020-02-01T00:00:00Z'),
    purchase('dev', 5, '2020-02-01T00:00:00Z'),
    purchase('dev', 500, '2020-06-01T00:00:01Z'),
    purchase('eve', 500, '2020-07-01T00:00:00Z'),
  );
  await baton.createAudience('recent', 'FILTER lastPurchase > "now-30d"');
  await baton.createAudience('lapsed', 'FILTER AND (totalSpent >= 100, NOT INCLUDE recent)');
  const asOf = '2020-06-01T00:00:00Z';
  const run = async (more) => (await baton.graphql(BACKTEST, { asOf, ...more })).backtest;

  const first = await run({ audience: 'lapsed' });
  expect(first).toMatchObject({
    size: 2,
    total: 4,
    members: { nodes: [{ fields: { userId: 'ana', totalSpent: 100 } }], totalCount: 2 },
  });
  const second = await run({ audience: 'lapsed', after: first.members.pageInfo.endCursor });
  expect(second.members.nodes[0].fields.userId).toBe('cho');
  expect([first, second].map(({ members }) => members.pageInfo.hasNextPage)).toEqual([true, false]);

  expect((await run({ rules: { filter: 'FILTER INCLUDE recent' } })).size).toBe(1);
  expect(await baton.size('lapsed')).toBe(5);

  expect(await baton.refusal(BACKTEST, { asOf })).toMatchObject({ field: 'audience' });
  expect((await baton.refusal(BACKTEST, { asOf, audience: 'nobody' })).code).toBe('NOT_FOUND');
});

test.skipIf(!existsSync(CDNOW_FILE))(
  'CDNOW (shared/data) at the end of 1997-09-30, while other requests are answered',
  async () => {
    const baton = await startBaton();
    await importCdnow(baton);
    await baton.createAudience('repeat', 'FILTER purchaseCount >= 2');
    await baton.createAudience('big', 'FILTER totalSpent >= 100');
    expect(await baton.size('repeat')).toBe(11_662);

    let isRunning = true;
    const running = baton
      .graphql(`{
        repeat: backtest(audience: "repeat", asOf: "1997-09-30T23:59:59Z") { size total }
        big: backtest(audience: "big", asOf: "1997-09-30T23:59:59Z") { size }
      }`)
      .finally(() => {
        isRunning = false;
      });
    let answered = 0;
    for (; isRunning && answered < 20; answered++) await baton.profile('00004');

    expect(await running).toEqual({ repeat: { size: 9_616, total: 23_570 }, big: { size: 4_373 } });
    expect(answered).toBe(20);
  },
  180_000,
);
