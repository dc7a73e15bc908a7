import { expect, test } from 'vitest';
import { DAY_MS, HOUR_MS } from '../../src/domain/common/time.ts';
import { SIZES_STREAM } from '../../src/domain/log/streams.ts';
import { startBaton } from '../support/baton.ts';
import type { Client } from '../support/client.ts';
import { addCustomers, audience, person, purchase, redefine } from './support.ts';

async function slugs(client: Client, args: string): Promise<string[]> {
  const { audiences } = await client.graphql(`{ audiences(${args}) { nodes { slug } } }`);
  return audiences.nodes.map(({ slug }) => slug);
}

async function shop() {
  const baton = await startBaton();
  await baton.track(person('ana', { n: 1 }), person('ben', { n: 2 }), person('cy', { n: 3 }));
  const audiences = [
    ['Holiday Promo: Tech Lovers', 'tech', 'n >= 2', false],
    ['Café regulars', 'regulars_2027', 'n >= 1', true],
    ['holiday Promo: Loyal Shoppers', 'loyal', 'n >= 3', false],
  ] as const;

  for (const [name, slug, rule, personalization] of audiences) {
    await baton.clock.advance(HOUR_MS);
    await baton.graphql(
      'mutation ($input: CreateAudienceInput!) { createAudience(input: $input) { id } }',
      {
        input: { name, slug, personalization, rules: { filter: `FILTER ${rule}` } },
      },
    );
  }
  return baton;
}

test('search forgives slips, and looks at names and slugs', async () => {
  const baton = await shop();
  expect(await slugs(baton, 'search: "holday", sort: NAME')).toEqual(['loyal', 'tech']);
  expect(await slugs(baton, 'search: "cafe"')).toEqual(['regulars_2027']);
  expect(await slugs(baton, 'search: "2027"')).toEqual(['regulars_2027']);
  expect((await slugs(baton, 'search: "promo: loyal"'))[0]).toBe('loyal');
  expect(await slugs(baton, 'search: "zebra"')).toEqual([]);
});

test('what has the searched text stands alone, and another number is no slip', async () => {
  const baton = await startBaton();
  const names = [
    'Black Friday 2024',
    'Black Friday 2025',
    'Buyers in Austria',
    'Buyers in Australia',
  ];
  for (const name of names) {
    await baton.graphql(
      'mutation ($input: CreateAudienceInput!) { createAudience(input: $input) { id } }',
      { input: { name, rules: { filter: 'FILTER *' } } },
    );
  }

  expect(await slugs(baton, 'search: "Black Friday 2024"')).toEqual(['black_friday_2024']);
  expect(await slugs(baton, 'search: "blak friday 2024"')).toEqual(['black_friday_2024']);
  expect(await slugs(baton, 'search: "Black Friday 2023"')).toEqual([]);
  expect(await slugs(baton, 'search: "buyers in austria"')).toEqual(['buyers_in_austria']);
});

test('the list sorts by each column, both ways, and pages past a deleted audience', async () => {
  const baton = await shop();
  await baton.clock.advance(HOUR_MS);
  await redefine(baton, 'tech', 'FILTER n > 1');
  await baton.clock.advance(HOUR_MS);
  await baton.graphql(
    'mutation { updateAudience(id: "loyal", input: { description: "Ours" }) { id } }',
  );

  const by = (sort: string) => slugs(baton, `kinds: [CUSTOM], sort: ${sort}`);
  expect(await by('NAME')).toEqual(['regulars_2027', 'loyal', 'tech']);
  expect(await by('SIZE')).toEqual(['loyal', 'tech', 'regulars_2027']);
  expect(await by('LAST_MODIFIED, descending: true')).toEqual(['tech', 'loyal', 'regulars_2027']);
  expect(await by('CREATED')).toEqual(['tech', 'regulars_2027', 'loyal']);
  expect(await by('PERSONALIZATION')).toEqual(['loyal', 'tech', 'regulars_2027']);
  expect(await slugs(baton, 'sort: MANAGED, first: 4')).toEqual([
    'regulars_2027',
    'loyal',
    'tech',
    'baton_abandoned_cart',
  ]);
  expect(await slugs(baton, 'category: COMMERCE')).toEqual([
    'baton_abandoned_cart',
    'baton_repeat_buyers',
    ...['champions', 'loyal', 'promising', 'at_risk', 'drifting', 'lapsed'].map(
      (group) => `baton_rfm_${group}`,
    ),
  ]);

  const [loyal] = (await baton.graphql('mutation { deleteAudiences(ids: ["loyal"]) }'))
    .deleteAudiences;
  expect(await by(`NAME, after: "${loyal}"`)).toEqual(['tech']);
});

test('the built-in groups fill themselves', async () => {
  const baton = await shop();
  const editor = await baton.as('EDITOR');
  await baton.clock.advance(8 * DAY_MS);
  await editor.createAudience('campers', 'FILTER AND (affinities.Tents >= 0.5, INCLUDE loyal)');
  await redefine(editor, 'tech', 'FILTER n > 1');
  await baton.graphql(
    'mutation { createLookalike(input: { name: "Alike", seed: "campers", size: 1 }) { id } }',
  );

  const inGroup = (group: string) => slugs(editor, `group: "${group}", kinds: [CUSTOM, LOOKALIKE]`);
  expect(await inGroup('interest')).toEqual(['campers']);
  expect(await inGroup('lookalike')).toEqual(['alike']);
  expect(await inGroup('mine')).toEqual(['tech', 'campers']);
  expect(await inGroup('recently_created')).toEqual(['campers', 'alike']);
  expect(await inGroup('recently_updated')).toEqual(['tech']);
  expect(await inGroup('unused')).toEqual(['tech', 'regulars_2027', 'alike']);

  await baton.clock.advance(31 * DAY_MS);
  const { audienceGroups } = await editor.graphql('{ audienceGroups { slug audienceCount } }');
  expect(Object.fromEntries(audienceGroups.map(Object.values))).toEqual({
    all: 20,
    interest: 1,
    lookalike: 1,
    mine: 1,
    recently_created: 0,
    recently_updated: 0,
    unused: 17,
  });
});

test('custom groups take audiences in bulk, and leave them when deleted', async () => {
  const baton = await shop();
  await baton.graphql(`mutation {
    one: createAudienceGroup(input: { name: "Holiday" }) { id }
    two: createAudienceGroup(input: { name: "Mine" }) { id }
    addAudiencesToGroups(audiences: ["tech", "loyal", "all", "tech"], groups: ["holiday", "mine_2"]) { id }
    removeAudiencesFromGroups(audiences: ["loyal"], groups: ["mine_2"]) { id }
    createAudience(input: { name: "New one", groups: ["holiday"], rules: { filter: "FILTER *" } }) { id }
    updateAudienceGroup(id: "holiday", input: { name: "Winter" }) { id }
  }`);
  await baton.rebuild();
  expect(await slugs(baton, 'group: "holiday"')).toEqual(['all', 'tech', 'loyal', 'new_one']);
  expect(await slugs(baton, 'group: "mine_2"')).toEqual(['all', 'tech']);

  await baton.graphql('mutation { deleteAudienceGroup(id: "mine_2") { id } }');
  expect(await audience(baton, 'tech', 'groups { name }')).toEqual({
    groups: [{ name: 'Winter' }],
  });
  await baton.graphql('mutation { updateAudience(id: "tech", input: { groups: null }) { id } }');
  expect(await audience(baton, 'tech', 'groups { name }')).toEqual({ groups: [] });

  const refusals = [
    ['{ audiences(group: "mine_2") { totalCount } }', 'NOT_FOUND', 'group'],
    ['mutation { deleteAudienceGroup(id: "unused") { id } }', 'BAD_USER_INPUT', 'id'],
    [
      'mutation { addAudiencesToGroups(audiences: ["tech"], groups: ["all"]) { id } }',
      'BAD_USER_INPUT',
      'groups',
    ],
    [
      'mutation { addAudiencesToGroups(audiences: ["tech", "no"], groups: ["holiday"]) { id } }',
      'NOT_FOUND',
      'audiences',
    ],
  ];
  for (const [query, code, field] of refusals)
    expect(await baton.refusal(query)).toMatchObject({ code, field });
});

test('a duplicate is editable and has the same definition, also of a managed audience', async () => {
  const baton = await shop();
  await baton.track(purchase('ana'), purchase('ana'));
  const copies = await baton.graphql(`mutation {
    tech: duplicateAudience(id: "tech") { name slug filter size }
    managed: duplicateAudience(id: "baton_repeat_buyers", name: "Again") { slug kind category size }
  }`);
  expect(copies).toEqual({
    tech: {
      name: 'Holiday Promo: Tech Lovers (copy)',
      slug: 'holiday_promo_tech_lovers_copy',
      filter: 'FILTER n >= 2',
      size: 2,
    },
    managed: { slug: 'again', kind: 'CUSTOM', category: null, size: 1 },
  });

  await redefine(baton, 'again', 'FILTER *');
  expect([await baton.size('again'), await baton.size('baton_repeat_buyers')]).toEqual([3, 1]);
});

test('sizes are logged once an hour, and survive a rebuild', async () => {
  const baton = await startBaton();
  for (const name of ['ana', 'ben', 'cy']) {
    await baton.track(person(name));
    await baton.clock.advance(HOUR_MS / 2);
  }
  await baton.restart();
  await baton.clock.advance(HOUR_MS / 4);
  await baton.clock.advance(DAY_MS);
  await baton.rebuild();

  const history = async (args: string) =>
    (await audience(baton, 'all', `sizeHistory(${args}) { at size }`)).sizeHistory.map(
      Object.values,
    );
  expect(await history('interval: HOUR')).toEqual([
    ['2027-03-01T12:30:00.000Z', 1],
    ['2027-03-01T13:00:00.000Z', 2],
    ['2027-03-02T13:45:00.000Z', 3],
  ]);
  expect(await history('interval: DAY, to: "2027-03-02T00:00:00Z"')).toEqual([
    ['2027-03-01T13:00:00.000Z', 2],
  ]);
});

test('an hour logs only the sizes that changed, and the history still has every hour', async () => {
  const baton = await startBaton();
  await baton.createAudience('gold', 'FILTER plan = "gold"');
  await baton.track(person('ana', { plan: 'gold' }));
  const { id } = await audience(baton, 'gold', 'id');
  await baton.clock.advance(HOUR_MS);
  await baton.clock.advance(HOUR_MS);
  await baton.restart();
  await baton.track(person('ana', { plan: 'free' }));
  await baton.clock.advance(HOUR_MS);
  const { sizeHistory } = await audience(baton, 'gold', 'sizeHistory(interval: HOUR) { size }');
  expect(sizeHistory.slice(-3)).toEqual([{ size: 1 }, { size: 1 }, { size: 0 }]);

  await baton.graphql('mutation { deleteAudiences(ids: ["gold"]) }');
  await baton.clock.advance(HOUR_MS);
  const logged = (await baton.app.store.readStream(SIZES_STREAM)).map(({ data }) => data.sizes);
  expect(logged.slice(-3)).toEqual([{}, { [id]: 0 }, { [id]: null }]);
  expect(baton.app.models.sizes.between(id, 0, baton.clock.now(), HOUR_MS)).toHaveLength(
    sizeHistory.length,
  );
});

test('sizes that were logged whole have no point for an audience that they leave out', async () => {
  const baton = await startBaton();
  const recordings = [{ a: 1, b: 2 }, { a: 1 }, { a: 3, b: 2 }].map((sizes, hour) => ({
    type: 'AudienceSizesRecorded',
    data: { sizes },
    metadata: { version: 1, subject: SIZES_STREAM, actor: 'system', at: hour * HOUR_MS },
  }));
  await baton.app.store.append(SIZES_STREAM, 'any', recordings);
  await baton.app.models.runner.caughtUp();

  const sizesOf = (id: string) =>
    baton.app.models.sizes.between(id, 0, DAY_MS, HOUR_MS).map(({ size }) => size);
  expect([sizesOf('a'), sizesOf('b')]).toEqual([
    [1, 1, 3],
    [2, 2],
  ]);
});

test('the summary has the overlap and the log', async () => {
  const baton = await shop();
  await redefine(baton, 'loyal', 'FILTER n <= 2');
  const summary =
    'share overlap(with: "tech") { both onlyThis onlyOther share } log { nodes { actor message } }';

  expect(await audience(baton, 'loyal', summary)).toEqual({
    share: 2 / 3,
    overlap: { both: 1, onlyThis: 1, onlyOther: 1, share: 0.5 },
    log: {
      nodes: [
        { actor: 'admin', message: 'Changed its definition.' },
        { actor: 'admin', message: 'Created.' },
      ],
    },
  });
});

test('characteristics compare members with everyone else, in rules that give the same shares', async () => {
  const baton = await startBaton();
  await addCustomers(baton, 400);
  await baton.createAudience('gold', 'FILTER plan = "gold"');
  const { size, characteristics } = await audience(
    baton,
    'gold',
    'size characteristics(perArea: 2) { membersSampled othersSampled items { area description share othersShare rule { field key operator value } } }',
  );
  const { items, membersSampled, othersSampled } = characteristics;

  expect([membersSampled, othersSampled]).toEqual([size, 400 - size]);
  expect(items[0]).toMatchObject({ description: 'plan equals "gold"', share: 1, othersShare: 0 });
  expect(new Set(items.map(({ area }) => area))).toEqual(
    new Set(['PROFILE', 'COMMERCE', 'BEHAVIOR', 'WEB', 'AFFINITY']),
  );
  for (const [index, { rule, share }] of items.entries()) {
    await baton.createAudience(`with_${index}`, {
      ruleSets: [{ rules: [rule, { audience: 'gold' }] }],
    });
    expect((await baton.size(`with_${index}`)) / size).toBeCloseTo(share, 9);
  }
});
