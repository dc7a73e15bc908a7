// Reports against the profiles, through stories in which who is who, and whose word counts, change.
import { randomInt, randomLcg } from 'd3-random';
import { expect, test } from 'vitest';
import { HOUR_MS } from '../../src/domain/common/time.ts';
import { reversion } from '../history/support.ts';
import { undo } from '../import/support.ts';
import { ERASE, fromBrowser, SPLIT } from '../profiles/support.ts';
import { startBaton, type TestBaton } from '../support/baton.ts';
import { EVER, PEOPLE, total, updateSettings, weekly } from './questions.ts';

const SEEDS = Number(process.env.BATON_TEST_SEEDS ?? 3);
const STEPS = 60;
const DESCRIBED = 'FILTER AND (event = "view", profile.plan = "gold")';

const IMPORT = `mutation ($id: ID!, $events: [JSON!]!) {
  importEvents(id: $id, events: $events) { accepted }
  finishImport(id: $id) { id }
}`;

function storyteller(baton: TestBaton, seed: number) {
  const below = (limit: number) => draw(limit)();
  const draw = randomInt.source(randomLcg(seed / 1000));
  const oneOf = <T>(...values: T[]) => values[below(values.length)];
  const imports: string[] = [];

  const identifier = () =>
    oneOf(
      { key: 'userId', value: `user-${below(4)}` },
      { key: 'email', value: `mail${below(4)}@example.com` },
      { key: '_uid', value: `cookie-${below(4)}` },
    );
  const names = () => {
    const given = oneOf([identifier()], [identifier()], [identifier(), identifier()]);
    return Object.fromEntries(given.map(({ key, value }) => [key, value]));
  };
  const transaction = () => ({
    orderId: oneOf(undefined, 'A', 'B', 'C'),
    total: oneOf(undefined, 10, 25, 40, -4),
    currency: oneOf(undefined, undefined, 'EUR', 'GBP'),
    ...oneOf({}, {}, {}, {}, { cancelled: true }, { cancelled: false }, { cumulative: true }),
  });
  const events = () =>
    Array.from({ length: 1 + below(4) }, () => ({
      ...names(),
      timestamp: baton.clock.now() - below(3) * HOUR_MS,
      messageId: oneOf(undefined, undefined, `message-${below(5)}`),
      ...oneOf<object>(
        { event: 'view', profile: oneOf(undefined, { plan: 'gold' }) },
        {
          event: oneOf('purchase', 'purchase', 'refund'),
          transaction: transaction(),
          item: oneOf(undefined, { sku: 'tea', value: 3 }, { sku: 'pot' }),
        },
      ),
    }));

  const usual = [
    () => baton.track(...events()),
    () => fromBrowser(baton, ...events()),
    // Resends that race each other both reach the log.
    () => {
      const sent = events();
      return Promise.all([baton.track(...sent), baton.track(...sent)]);
    },
    async () => {
      const { id } = (
        await baton.graphql('mutation { startImport(input: { name: "rows" }) { id } }')
      ).startImport;
      await baton.graphql(IMPORT, { id, events: events() });
      imports.push(id);
    },
  ];
  const rare = [
    () => baton.request(SPLIT, { who: identifier() }),
    () => baton.request(ERASE, { who: identifier() }),
    () => imports.length > 0 && undo(baton, imports.splice(below(imports.length), 1)[0]),
    () =>
      oneOf(
        () => baton.restart(),
        () => baton.restart(),
        () => baton.rebuild(),
        () => reversion(baton, 'eventTableWork'),
      )(),
  ];
  return { step: () => oneOf(...oneOf(usual, usual, rare))(), isTimeToAsk: () => below(3) === 0 };
}

async function fromProfiles(baton: TestBaton) {
  const { audience } = await baton.graphql(
    '{ audience(id: "all") { members { nodes { id fields } } } }',
  );
  const people = audience.members.nodes;
  const sum = (name: string) => people.reduce((all, { fields }) => all + (fields[name] ?? 0), 0);
  return {
    revenue: sum('netSpent'),
    orders: sum('purchaseCount'),
    views: sum('pageviewCount'),
    described: sum('described'),
    viewers: people.filter(({ fields }) => fields.pageviewCount > 0).map(({ id }) => id),
  };
}

async function fromReports(baton: TestBaton) {
  const view = { event: 'view' };
  const of = { trend: { report: weekly('PEOPLE', { match: view, ...EVER }) } };
  const { reportPeople } = await baton.graphql(PEOPLE, { of });
  return {
    revenue: await total(baton, 'REVENUE'),
    orders: await total(baton, 'EVENTS'),
    views: await total(baton, 'EVENTS', view),
    described: await total(baton, 'EVENTS', { ...view, filter: DESCRIBED }),
    viewers: reportPeople.nodes.map(({ id }) => id),
  };
}

test.each(Array.from({ length: SEEDS }, (_, index) => index + 1))(
  'reports add up to the profiles, in story %i',
  { timeout: 180_000 },
  async (seed) => {
    const baton = await startBaton();
    await updateSettings(baton, { currency: 'EUR', exchangeRates: [{ currency: 'GBP', rate: 2 }] });
    await baton.graphql(
      'mutation ($filter: String) { createComputedField(input: { name: "Described", formula: { aggregate: COUNT, filter: $filter } }) { id } }',
      { filter: DESCRIBED },
    );
    const { step, isTimeToAsk } = storyteller(baton, seed);

    for (let count = 1; count <= STEPS; count++) {
      await step();
      baton.clock.jump(HOUR_MS);
      if (!isTimeToAsk() && count < STEPS) continue;
      expect(await fromReports(baton), `after step ${count}`).toEqual(await fromProfiles(baton));
    }
    expect(await total(baton, 'EVENTS')).toBeGreaterThan(0);
  },
);
