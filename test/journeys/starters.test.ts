import { expect, test } from 'vitest';
import { STARTERS } from '../../src/domain/journey/starters/starters.ts';
import { startBaton } from '../support/baton.ts';
import { FROM_STARTER } from './starter-shop.ts';

const SHOP = { shopName: 'Tea House', shopUrl: 'https://tea.example' };
/** Nothing is sent here, so nothing connects to it. */
const SERVER = { host: '127.0.0.1' };

async function emptyShop() {
  const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
  const questions = async (connection?: string) => {
    const query = `query ($connection: ID) {
      journeyStarters(connection: $connection) { questions { key suggestion } }
    }`;
    return (await baton.graphql(query, { connection })).journeyStarters[0].questions;
  };
  return {
    baton,
    questions,
    asked: async (connection?: string) => (await questions(connection)).map(({ key }) => key),
    create: async (starter: string, answers?: object) =>
      (await baton.graphql(FROM_STARTER, { starter, answers })).journey,
  };
}

test('a starter asks only for what the settings and the connection do not say', async () => {
  const { baton, asked, questions, create } = await emptyShop();
  expect(await asked()).toEqual(['shopName', 'shopUrl']);

  const bare = await baton.createConnection('smtp', SERVER, 'Bare');
  expect(await asked()).toEqual(['from', 'shopName', 'shopUrl']);

  const sender = { from: 'hi@tea.example', fromName: 'Tea House' };
  const full = await baton.createConnection('smtp', { ...SERVER, ...sender }, 'Full');
  expect(await asked()).toEqual(['connection']);
  expect(await asked(bare)).toEqual(['connection', 'from', 'shopName', 'shopUrl']);
  expect((await questions(full))[1]).toEqual({ key: 'shopUrl', suggestion: 'https://tea.example' });

  await baton.graphql(`mutation {
    updateSettings(input: { sites: ["shop.tea.example"] }) { version }
    deleteConnection(id: "bare") { id }
  }`);
  expect(await asked()).toEqual([]);
  const { vehicle } = (await create('birthday')).steps[0].send;
  expect(vehicle.connection).toBe(full);
  expect(Object.keys(vehicle.detail)).toEqual(['subject', 'blocks', 'siteUrl']);
  expect(vehicle.detail.blocks.at(-1).url).toBe('https://shop.tea.example/');
});

test('each is a draft that can be published once there is a connection', async () => {
  const { baton, create } = await emptyShop();
  const drafts = [];
  for (const { id } of STARTERS) drafts.push(await create(id, SHOP));
  expect(drafts.map(({ status }) => status)).toEqual(Array(8).fill('DRAFT'));
  for (const { problems } of drafts) {
    expect(problems[0]).toEqual({ severity: 'ERROR', code: 'MESSAGE' });
  }

  await baton.createConnection('smtp', { ...SERVER, from: 'hi@tea.example' });
  await baton.graphql(
    'mutation { updateSettings(input: { brand: { postalAddress: "Oslo" } }) { version } }',
  );
  for (const { id } of drafts) {
    const { publishJourney } = await baton.graphql(
      `mutation { publishJourney(id: "${id}") { status problems { code } } }`,
    );
    expect(publishJourney.status).toBe('LIVE');
    const notes = ['UNTRUSTED', 'UNKNOWN_FIELD'];
    expect(publishJourney.problems.filter(({ code }) => !notes.includes(code))).toEqual([]);
  }
});

test('its audiences are made with it, and serve again until they are changed', async () => {
  const { baton, create } = await emptyShop();
  const slugs = async () =>
    (await baton.graphql('{ audiences(kinds: [CUSTOM]) { nodes { slug } } }')).audiences.nodes
      .map(({ slug }) => slug)
      .sort();
  await create('win_back', SHOP);
  await create('win_back', SHOP);
  expect(await slugs()).toEqual(['ordered_in_the_last_week', 'overdue_for_an_order']);

  await baton.graphql(`mutation {
    updateAudience(id: "overdue_for_an_order", input: { rules: { filter: "FILTER *" } }) { id }
  }`);
  await create('win_back', SHOP);
  await baton.rebuild();
  expect(await slugs()).toEqual([
    'ordered_in_the_last_week',
    'overdue_for_an_order',
    'overdue_for_an_order_2',
  ]);
  expect(
    (await baton.request('{ history { nodes { name undo changes { field } } } }')).errors,
  ).toBeUndefined();
});

test('a missing or bad answer is refused by its name, and nothing is made', async () => {
  const { baton } = await emptyShop();
  await baton.createConnection('smtp', SERVER);
  await baton.createConnection('webhook', { url: 'http://127.0.0.1/hook', secret: 's'.repeat(32) });
  const { revision } = baton.app.models.catalog;

  for (const [key, value] of [
    ['from', null],
    ['from', 'Tom <tom@tea.example>'],
    ['shopName', '  '],
    ['shopUrl', 'javascript:alert(1)'],
    ['shopUrl', 'tom@tea.example'],
    ['shopUrl', "https://tom's.example"],
    ['connection', 'webhook'],
  ]) {
    const answers = { ...SHOP, from: 'tom@tea.example', [key]: value };
    expect(
      await baton.refusal(FROM_STARTER, { starter: 'win_back', answers }),
      value,
    ).toMatchObject({
      code: 'BAD_USER_INPUT',
      field: `answers.${key}`,
    });
  }
  const { message } = await baton.refusal(FROM_STARTER, { starter: 'farewell' });
  expect(message).toMatch(/no starter "farewell".*welcome, abandoned_cart/);
  expect(baton.app.models.catalog.revision).toBe(revision);
});
