import { existsSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { expectCdnowReports } from '../reports/cdnow.ts';
import { startBaton, type TestBaton } from '../support/baton.ts';
import { CDNOW_FILE, importCdnow } from '../support/cdnow.ts';
import { stores } from '../support/stores.ts';

const rule = (field, operator, value) => ({ ruleSets: [{ rules: [{ field, operator, value }] }] });

const AUDIENCES = {
  repeat: rule('purchaseCount', 'AT_LEAST', 2),
  loyal: rule('purchaseCount', 'AT_LEAST', 5),
  big: rule('totalSpent', 'AT_LEAST', 100),
  recent: rule('lastPurchase', 'AFTER', '1997-12-31T23:59:59Z'),
  lapsed: {
    ruleSets: [
      {
        connector: 'OR',
        rules: [{ audience: 'big' }, { audience: 'loyal' }, { audience: 'recent', excluded: true }],
      },
    ],
  },
  february: rule('firstPurchase', 'BETWEEN', ['1997-02-01', '1997-02-28']),
};

function campaign(name: string, progression: string) {
  const experiences = (stage) => [{ name: `${name} ${stage}`, vehicle: { provider: 'web' } }];
  const stages = [
    { name: 'One', conversionAudience: 'recent', experiences: experiences(1) },
    { name: 'Two', audience: 'big', conversionAudience: 'loyal', experiences: experiences(2) },
  ];
  return { name, audience: 'repeat', progression, stages };
}

async function totalCents(baton: TestBaton) {
  let cents = 0;
  let page = { nodes: [], pageInfo: { hasNextPage: true, endCursor: null } };

  while (page.pageInfo.hasNextPage) {
    const { audience } = await baton.graphql(
      `query ($after: String) { audience(id: "all") {
        members(first: 1000, after: $after) { nodes { fields } pageInfo { hasNextPage endCursor } }
      } }`,
      { after: page.pageInfo.endCursor },
    );
    page = audience.members;
    for (const { fields } of page.nodes) cents += Math.round(fields.totalSpent * 100);
  }
  return cents;
}

async function expectTheAnswers(baton: TestBaton) {
  const sizes = {};
  for (const slug of ['all', ...Object.keys(AUDIENCES)]) sizes[slug] = await baton.size(slug);
  expect(sizes).toEqual({
    all: 23_570,
    repeat: 11_662,
    loyal: 3_925,
    big: 6_234,
    recent: 5_374,
    lapsed: 2_631,
    february: 8_476,
  });

  expect((await baton.profile('00004')).fields).toMatchObject({
    purchaseCount: 4,
    totalSpent: 100.5,
    lastPurchase: '1997-12-12T00:00:00.000Z',
  });

  await expectCdnowReports(baton);
  expect(await baton.size('splurged')).toBe(308);

  const { campaigns } = await baton.graphql(
    '{ campaigns { nodes { stages { targetSegment { size } } } } }',
  );
  expect(campaigns.nodes.map(({ stages }) => stages.map((s) => s.targetSegment.size))).toEqual([
    [3_989, 1_429],
    [5_418, 876],
  ]);

  expect(await baton.decide('00002', { limit: 9 })).toEqual(['exit_1', 'funnel_1']);
  expect(await baton.decide('00004', { limit: 9 })).toEqual(['exit_2', 'funnel_1']);
  expect(await baton.decide('00007', { limit: 9 })).toEqual(['funnel_2']);
  expect(await baton.size('funnel_1_decision')).toBe(2);
}

describe.skipIf(!existsSync(CDNOW_FILE))(`CDNOW (needs ${CDNOW_FILE})`, () => {
  for (const store of stores) {
    const name = store.skipReason ? `${store.name} (${store.skipReason})` : store.name;

    test.skipIf(store.skipReason)(
      `gives the answers on ${name}`,
      { timeout: 1_200_000 },
      async () => {
        const log = await store.create();
        onTestFinished(() => log.dispose());
        // The first report waits for the table of events, which the slowest store takes long to fill.
        const env = { BATON_STORE_URL: log.url, BATON_LIMIT_REPORT_SECONDS: '600' };
        const baton = await startBaton({ env });

        // Some are kept live through the import, and the others are built after it.
        const audiences = Object.entries(AUDIENCES);
        for (const [slug, rules] of audiences.slice(0, 3)) await baton.createAudience(slug, rules);
        expect(await importCdnow(baton)).toEqual({ accepted: 69_659, duplicates: 0, rejected: 0 });
        for (const [slug, rules] of audiences.slice(3)) await baton.createAudience(slug, rules);

        await baton.graphql(`mutation { createComputedField(input: {
          name: "Largest order", formula: { aggregate: MAX, value: "transaction.total" }
        }) { id } }`);
        await baton.createAudience('splurged', 'FILTER largest_order >= 200');

        await baton.createCampaign(campaign('Exit', 'EXIT_ON_CONVERSION'));
        await baton.createCampaign(campaign('Funnel', 'FUNNEL'));
        await baton.publish('exit_1', 'exit_2', 'funnel_1', 'funnel_2');
        await expectTheAnswers(baton);

        await baton.restart();
        expect(await importCdnow(baton)).toEqual({ accepted: 0, duplicates: 69_659, rejected: 0 });
        await expectTheAnswers(baton);

        await baton.rebuild();
        await expectTheAnswers(baton);
        expect(await totalCents(baton)).toBe(250_031_563);
      },
    );
  }
});
