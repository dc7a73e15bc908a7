import { expect, test } from 'vitest';
import { pageProblem } from '../../src/domain/decision/pages.ts';
import { startBaton } from '../support/baton.ts';
import { identityOf } from '../support/client.ts';
import {
  decisions,
  eventsOfType,
  HOUR,
  identify,
  launch,
  orphan,
  outcome,
  people,
  updateSettings,
  web,
} from './support.ts';

async function explain(baton, who, more = {}) {
  const { explain } = await baton.graphql(
    'query ($input: DecideInput!) { explain(input: $input) { experience { slug } eligible code reasons } }',
    { input: { identity: identityOf(who), ...more } },
  );
  return Object.fromEntries(explain.map(({ experience, ...rest }) => [experience.slug, rest]));
}

async function pastDecision(baton, id: string) {
  const fields = `trigger url actor withheld reasons cohort convertedAt revenue
    experience { name } draws { rate experience { slug } } outcomes { outcome value }`;
  return (await baton.graphql(`{ decision(id: "${id}") { ${fields} } }`)).decision;
}

test.each(['experience', 'campaign', 'channel'])(
  '50 parallel calls never pass a cap on the %s, which slides and survives a rebuild',
  async (level) => {
    const baton = await startBaton();
    const cap = { count: 3, hours: 2 };
    const on = (wanted) => (level === wanted ? { cap } : {});
    const experiences = level === 'experience' ? [web('a', { cap })] : [web('a'), web('b')];
    await launch(baton, 'sale', [{ experiences }], on('campaign'));
    if (level === 'channel') {
      await updateSettings(baton, { channelCaps: [{ channel: 'web', ...cap }] });
    }
    await baton.track(identify('ana'));

    const served = async (calls) => {
      const ask = () => baton.decide('ana', { limit: 2 });
      return (await Promise.all(Array.from({ length: calls }, ask))).flat().length;
    };
    expect(await served(50)).toBe(3);
    await baton.rebuild();
    await baton.clock.advance(2 * HOUR - 1);
    expect(await served(1)).toBe(0);
    expect((await explain(baton, 'ana')).a.code).toBe(`${level.toUpperCase()}_CAP`);
    await baton.clock.advance(1);
    expect(await served(5)).toBe(3);
  },
);

test.each([
  ['SIMPLE', 'shop.example/sale', 'https://Shop.example/sale/?a=1#b', true],
  ['SIMPLE', '/sale', 'http://any.example/sale', true],
  ['SIMPLE', 'https://shop.example', 'https://shop.example/', true],
  ['SIMPLE', '/sale', 'https://shop.example/sale/tents', false],
  ['SIMPLE', 'shop.example/sale', 'https://other.example/sale', false],
  ['EXACT', 'https://shop.example/sale', 'https://shop.example/sale?a=1', false],
  ['CONTAINS', 'utm=mail', 'https://shop.example/?utm=mail', true],
  ['GLOB', '/blog/*/print', 'https://shop.example/blog/tents/print?a=1', true],
  ['GLOB', 'shop.example/blog/*', 'https://shop.example/blog/tents', true],
  ['GLOB', '/blog/*', 'https://shop.example/old/blog/tents', false],
])('the page rule %s %s on %s: %s', (match: any, value, url, fits) => {
  expect(pageProblem([{ match, value, exclude: false }], url) === undefined).toBe(fits);
  expect(pageProblem([{ match, value, exclude: true }], url) === undefined).toBe(!fits);
});

test('a decision follows a new definition and the clock before the members have', async () => {
  const baton = await startBaton();
  await baton.createAudience('recent', 'FILTER lastSeen > "now-1h"');
  await orphan(baton, 'offer', { audience: 'recent' });
  await baton.track({ event: 'view', userId: 'ana' });
  await baton.clock.advance();
  expect(await baton.decide('ana')).toEqual(['offer']);

  // From here on, no background task runs.
  await baton.graphql(`mutation { updateAudience(id: "recent", input: {
    rules: { filter: "FILTER AND (lastSeen > \\"now-1h\\", plan = \\"gold\\")" } }) { id } }`);
  expect(await baton.decide('ana')).toEqual([]);

  await baton.track(identify('ana', { plan: 'gold' }));
  await baton.app.models.membership.catchUp();
  expect(await baton.decide('ana')).toEqual(['offer']);

  baton.clock.jump(2 * HOUR);
  expect(await baton.decide('ana')).toEqual([]);
});

test('a clock that was ahead leaves no mark on decisions once it is put right', async () => {
  const baton = await startBaton();
  await baton.createAudience('recent', 'FILTER lastSeen > "now-1h"');
  await orphan(baton, 'offer', { audience: 'recent' });
  await baton.track({ event: 'view', userId: 'ana' });
  await baton.clock.advance(2 * HOUR);
  await baton.app.models.membership.catchUp();

  baton.clock.jump(-2 * HOUR);
  expect(await baton.decide('ana')).toEqual(['offer']);
  await baton.restart();
  expect(await baton.decide('ana')).toEqual(['offer']);
});

test('explain gives the first-hand reason for each experience, and records nothing', async () => {
  const baton = await startBaton();
  await baton.createAudience('big', 'FILTER AND (plan = "gold", totalSpent > 100)');
  await baton.createAudience('gold', 'FILTER plan = "gold"');
  await launch(
    baton,
    'first',
    [{ experiences: [web('winner')] }, { experiences: [web('later')] }],
    {
      audience: 'gold',
    },
  );
  await launch(baton, 'second', [{ experiences: [web('younger')] }]);
  await launch(baton, 'third', [{ experiences: [web('for_big')] }], { audience: 'big' });
  await orphan(baton, 'paged', { pages: [{ value: '/sale' }] });
  await orphan(baton, 'soon', { startDate: '2027-04-01T00:00:00Z' });
  await baton.track(
    identify('ana', { plan: 'gold' }),
    identify('ben', { consent: { web: false } }),
  );

  const verdicts = await explain(baton, 'ana', { url: 'https://shop.example/' });
  expect(verdicts.winner).toMatchObject({ eligible: true, code: 'WON' });
  expect(verdicts.winner.reasons.at(-1)).toMatch(/^In "gold": plan .*"gold".*plan is "gold"/);
  expect(verdicts.later).toMatchObject({ eligible: true, code: 'OTHER_STAGE' });
  expect(verdicts.younger.reasons).toEqual([
    'It lost to "winner", whose campaign has the same weight and is older.',
  ]);
  expect(verdicts.for_big).toMatchObject({ eligible: false, code: 'NOT_IN_TARGET' });
  expect(verdicts.for_big.reasons.slice(1)).toEqual([
    expect.stringMatching(/^Not in "big": totalSpent .* 100: no, totalSpent is absent/),
  ]);
  expect(verdicts.paged.reasons).toEqual(['The page fits none of its page rules: SIMPLE "/sale".']);
  expect(verdicts.soon.reasons).toEqual(['It starts at 2027-04-01T00:00:00.000Z.']);

  expect((await explain(baton, 'ben')).younger.code).toBe('NO_CONSENT');
  expect((await explain(baton, 'ana', { channel: 'email' })).winner.code).toBe('OTHER_VEHICLE');
  expect((await explain(baton, 'nobody')).winner.code).toBe('UNKNOWN_PERSON');
  expect(await eventsOfType(baton, 'ExperienceDelivered')).toEqual([]);

  const all = await baton.decide('ana', { limit: 10, url: 'https://shop.example/sale' });
  expect(all).toEqual(['winner', 'younger', 'paged']);
});

test('a past decision keeps its draws, values and names, whatever changes later', async () => {
  const baton = await startBaton();
  await baton.createAudience('gold', 'FILTER plan = "gold"');
  await launch(baton, 'sale', [{ experiences: [web('a'), web('b')] }], { audience: 'gold' });
  await baton.track(identify('ana', { plan: 'gold' }));
  const [{ id, experience }] = await decisions(baton, 'ana', { url: 'https://shop.example/' });
  expect(await outcome(baton, id, 'CLICK')).toBe(true);
  expect(await outcome(baton, id, 'CONVERT', 12.5)).toBe(true);
  expect(await outcome(baton, id, 'CONVERT', 99)).toBe(false);

  const before = await pastDecision(baton, id);
  expect(before).toMatchObject({
    trigger: 'DECIDE',
    url: 'https://shop.example/',
    cohort: 'known people on desktop',
    outcomes: [{ outcome: 'CLICK' }, { outcome: 'CONVERT', value: 12.5 }],
    revenue: 12.5,
    draws: [{ experience }, {}],
  });
  expect(before.draws[0].rate).toBeGreaterThan(before.draws[1].rate);
  expect(before.reasons.join()).toContain('plan is "gold"');
  expect((await explain(baton, 'ana')).a.reasons).toContain(
    'Has a recorded conversion in "sale 1".',
  );

  await baton.track(identify('ana', { plan: 'free' }));
  await baton.graphql(
    `mutation { updateExperience(id: "${experience.slug}", input: { name: "New" }) { id } }`,
  );
  await baton.rebuild();
  expect(await pastDecision(baton, id)).toEqual(before);
  expect(await pastDecision(baton, 'unknown')).toBeNull();
});

test('outcomes move the traffic to the variant that converts', async () => {
  const baton = await startBaton();
  await launch(baton, 'sale', [{ experiences: [web('dull'), web('good')] }]);
  await baton.track(...people(60).map((id) => identify(id)));

  const served: string[] = [];
  for (const who of people(60)) {
    const [{ id, experience }] = await decisions(baton, who);
    served.push(experience.slug);
    if (experience.slug === 'good') await outcome(baton, id, 'CONVERT');
  }
  expect(served.slice(30).filter((slug) => slug === 'good').length).toBeGreaterThanOrEqual(28);

  const { campaign } = await baton.graphql(
    '{ campaign(id: "sale") { stages { variants { chanceOfBeingBest } } } }',
  );
  expect(campaign.stages[0].variants[1].chanceOfBeingBest).toBeGreaterThan(0.9);
});

test('a low aggression spares the kind of people who do not convert', async () => {
  const baton = await startBaton();
  await orphan(baton, 'shy', { vehicle: { aggression: 0.1 } });
  const onPhone = { event: 'view', userId: 'ben', site: { device: 'mobile' } };
  await baton.track(identify('ana'), onPhone);

  let servedToBen = 0;
  for (let round = 0; round < 60; round++) {
    const [decision] = await decisions(baton, 'ana');
    if (decision) await outcome(baton, decision.id, 'CONVERT');
    if (round >= 20) servedToBen += (await baton.decide('ben')).length;
  }
  expect(servedToBen).toBeLessThan(15);
  expect((await baton.profile('ana')).fields.deliveries.shy).toBeGreaterThan(30);
});

test('a template that fails for a person gives way to the next experience', async () => {
  const baton = await startBaton();
  const body = '{% for n in (1..rounds) %}{{ n }}{% endfor %}';
  await launch(baton, 'sale', [{ experiences: [web('heavy', { vehicle: { detail: { body } } })] }]);
  const vehicle = { detail: { a: 'Hi {{ firstName }}', b: 'x' }, detailOverride: { b: 'y' } };
  await orphan(baton, 'plain', { vehicle });
  await baton.track(identify('ana', { firstName: 'Ana', rounds: 1e9 }));

  expect(await decisions(baton, 'ana')).toMatchObject([{ content: { a: 'Hi Ana', b: 'y' } }]);
  expect((await explain(baton, 'ana')).heavy.code).toBe('UNRENDERABLE');
  expect((await baton.profile('ana')).fields.deliveries).toEqual({ plain: 1 });
});

test.each([
  ['{{ plan }}', 'gold'],
  ['{{ organization.name }}', 'Acme'],
  ['{% assign all = profile %}{{ all.plan }}', 'gold'],
  ['{% assign key = "pl" | append: "an" %}{{ [key] }}', 'gold'],
  ['{{ cart.items.first.sku }}', 'tea'],
])(
  'only the fields that a template can reach are read, and %s reaches its own',
  async (text, is) => {
    const baton = await startBaton();
    await orphan(baton, 'offer', { vehicle: { detail: { text } } });
    await baton.track(identify('ana', { plan: 'gold', organization: { name: 'Acme' } }));
    await baton.track({ event: 'cart-add', userId: 'ana', item: { sku: 'tea' } });

    expect((await decisions(baton, 'ana'))[0].content).toEqual({ text: is });
  },
);
