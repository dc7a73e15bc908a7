import { afterAll, beforeAll, expect, test } from 'vitest';
import { SYSTEM } from '../../src/app/access/permissions.ts';
import { collect } from '../../src/app/collection/collect.ts';
import { TestBaton } from '../support/baton.ts';
import { person, purchase } from './support.ts';

const baton = new TestBaton();
afterAll(() => baton.dispose());
beforeAll(async () => {
  await baton.start();
  const from = (source: string, ...events: object[]) =>
    collect(baton.app, SYSTEM, events, { source });
  await from(
    'crm',
    person('ana', { plan: 'gold', age: 20, tags: ['ski', 'run'], sizes: { shoe: 38, hat: 55 } }),
    person('ben', { plan: 'gold', age: 29, tags: ['run'], sizes: { shoe: 44 } }),
    person('cy', { plan: 'free', age: 39, renewal: '2027-04-01T00:00:00Z' }),
  );
  await from('shop', { ...purchase('dee'), item: { sku: 'T1', category: 'Tents' } });
});

const names = async (args: string) =>
  (await baton.graphql(`{ profileFields(${args}) { nodes { name } } }`)).profileFields.nodes.map(
    ({ name }) => name,
  );
const field = async (name: string, selection: string) =>
  (await baton.graphql(`{ profileField(name: "${name}") { ${selection} } }`)).profileField;

test('fields are found by name, topic, source, coverage and type', async () => {
  expect(await names('search: "PLA"')).toEqual(['plan']);
  expect(await names('search: "geo"')).toEqual(['city', 'country', 'location', 'region']);
  expect(await names('search: "averageorder"')).toEqual(['averageOrder']);
  expect(await names('search: "total spent"')).toContain('totalSpent');
  expect(await names('source: "crm", type: NUMBER, search: "age"')).toEqual(['age']);
  expect(await names('source: "shop", search: "total"')).toEqual([
    'totalRefunded',
    'totalSpent',
    'transaction.total',
  ]);
  expect(await names('source: "crm", search: "total"')).toEqual([]);
  expect(await names('coverageAtLeast: 0.75, type: TEXT')).toEqual(['plan', 'userId']);
  expect(await names('search: "_"')).toEqual(['_uid']);

  expect(
    await baton.graphql(
      '{ fieldSources profileFields(search: "tents") { nodes { name matchingKeys } } }',
    ),
  ).toEqual({
    fieldSources: ['crm', 'shop'],
    profileFields: { nodes: [{ name: 'affinities', matchingKeys: ['Tents'] }] },
  });
});

test('a field says what fits it, under any name that a rule takes', async () => {
  expect(
    await field('sizes', 'type valueType operators valueOperators sources coverage profileCount'),
  ).toEqual({
    type: 'MAP',
    valueType: 'NUMBER',
    operators: ['ONE_OF', 'EXISTS'],
    valueOperators: expect.arrayContaining(['AT_LEAST']),
    sources: ['crm'],
    coverage: 0.5,
    profileCount: 2,
  });
  expect(await field('visitct', 'name coverage')).toEqual({ name: 'visitCount', coverage: 0 });
  expect(await field('nope', 'name')).toBeNull();
});

test('top values, map keys and histograms count profiles', async () => {
  const counts = (...pairs) => pairs.map(([value, count]) => ({ value, count }));
  expect(await field('plan', 'topValues { value count }')).toEqual({
    topValues: counts(['gold', 2], ['free', 1]),
  });
  expect(await field('tags', 'topValues(search: "K") { value count }')).toEqual({
    topValues: counts(['ski', 1]),
  });
  expect(
    await field('sizes', 'keys { value count } topValues(key: "hat") { value count }'),
  ).toEqual({
    keys: counts(['shoe', 2], ['hat', 1]),
    topValues: counts([55, 1]),
  });

  expect((await field('age', 'histogram(buckets: 2) { from to count }')).histogram).toEqual([
    { from: 20, to: 30, count: 2 },
    { from: 30, to: 40, count: 1 },
  ]);
  expect((await field('renewal', 'histogram { from count }')).histogram).toEqual([
    { from: '2027-04-01T00:00:00.000Z', count: 1 },
  ]);
  expect((await field('plan', 'histogram { count }')).histogram).toEqual([]);
});

test.each([
  ['profileFields(coverageAtLeast: 50) { totalCount }', 'coverageAtLeast'],
  ['profileField(name: "age") { histogram(buckets: 0) { count } }', 'buckets'],
  ['profileField(name: "age") { topValues(key: "a") { count } }', 'key'],
  ['profileField(name: "age") { topValues(first: 5000) { count } }', 'first'],
])('%s is refused', async (query, name) => {
  expect(await baton.refusal(`{ ${query} }`)).toMatchObject({ field: name });
});

test('the catalog follows events, and survives a restart', async () => {
  await baton.track(person('dee', { plan: 'free' }));
  expect(await field('plan', 'coverage profileCount')).toEqual({ coverage: 1, profileCount: 4 });
  await baton.restart();
  expect(await field('totalSpent', 'sources')).toEqual({ sources: ['shop'] });
});
