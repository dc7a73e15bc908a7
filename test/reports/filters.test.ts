import { tmpdir } from 'node:os';
import path from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/domain/common/limits.ts';
import { passesFilter } from '../../src/domain/journey/event-match.ts';
import { Duck } from '../../src/projections/events/duck.ts';
import { Folder, NO_FILES } from '../../src/projections/events/files.ts';
import { passesSql } from '../../src/projections/events/sql/filter.ts';
import { Query } from '../../src/projections/events/sql/query.ts';
import { encodeRow, Tables } from '../../src/projections/events/tables.ts';
import { instants, rules, VOCABULARY } from '../support/rule-arbitraries.ts';

const SEED = Number(process.env.BATON_TEST_SEED ?? 1);
const oneOf = <T>(values: readonly T[]) => fc.constantFrom(...values);

const FIELDS = ['a', 'm.k', 'm.0', 'm.*', 'q"\\.k', 'channel', 'timestamp', 'userId', 'source'];
const ITEM_FIELDS = ['item.sku', 'item.value', 'item.attr1', 'item'];
const vocabulary = {
  ...VOCABULARY,
  places: [
    ...[...FIELDS, ...ITEM_FIELDS, 'a', 'a', 'country'].map((field) => ({ field })),
    { field: 'm', key: 'k' },
  ],
  maps: ['m', 'a'],
  audiences: [],
  shares: [],
  texts: [...VOCABULARY.texts, 'a\nb', 'a\0', "'", 'AB', 'İ', 'ß', '1e0', '+4', 'FALSE'],
  numbers: [...VOCABULARY.numbers, 0.1, 1e21],
};

const scalar = fc.oneof(
  { arbitrary: oneOf([...vocabulary.texts, '']), weight: 3 },
  { arbitrary: oneOf(vocabulary.numbers), weight: 2 },
  oneOf([true, false, null]),
  oneOf([...vocabulary.dates, '2027-02-30', '2027-03-29 14:00+02:00']),
  instants.map((instant) => new Date(instant).toISOString()),
);
const some = (shape: Record<string, fc.Arbitrary<unknown>>) =>
  fc.record(shape, { requiredKeys: [], noNullPrototype: true });
const value = fc.oneof(
  { arbitrary: scalar, weight: 5 },
  fc.array(scalar, { maxLength: 2 }),
  some({ k: scalar, 0: scalar, '*': scalar }),
);
const item = some({ sku: scalar, value: oneOf(vocabulary.numbers), attr1: value });

const statement = fc.record({
  type: fc.constant('view'),
  source: oneOf(['a', 'default']),
  time: instants,
  zone: oneOf([undefined, 'Asia/Tokyo']),
  identifiers: some({ userId: oneOf(vocabulary.texts) }),
  attributes: some({
    a: value,
    m: fc.oneof(value, some({ k: value, 0: value, '*': scalar })),
    'q"\\': some({ k: scalar }),
    channel: value,
    country: oneOf(['NO', 'Norway']),
    item: fc.oneof(item, scalar),
    items: fc.oneof(fc.array(fc.oneof(item, item, scalar), { maxLength: 3 }), item),
  }),
});

test('a filter picks the same events in SQL as in the evaluator', async () => {
  const folder = new Folder(path.join(tmpdir(), 'baton-never-written'));
  const duck = await Duck.open(folder.path, DEFAULT_LIMITS);
  onTestFinished(() => duck.close());
  const tables = await Tables.open(duck, folder, NO_FILES);

  const lines = fc.array(statement, { minLength: 1, maxLength: 2 });
  const events: any[][] = fc.sample(lines, { seed: SEED, numRuns: 300 });
  await tables.addRows(
    events.map((statements, index) => encodeRow('span', index, { kind: 'activity', statements })),
  );

  let telling = 0;
  const agrees = fc.asyncProperty(rules(vocabulary), async (rule) => {
    const filter = { filter: null, rule, timeZone: 'Europe/Oslo' };
    const query = new Query();
    const sql = `SELECT edition::INTEGER AS index FROM fresh WHERE ${passesSql(filter, query)}`;
    const found = new Set((await duck.run<any>(sql, query)).map(({ index }) => index));

    const passes = (lines) => lines.some((each) => passesFilter(filter, each));
    expect(events.find((lines, index) => passes(lines) !== found.has(index))).toBeUndefined();
    if (found.size > 0 && found.size < events.length) telling += 1;
  });
  await fc.assert(agrees, { seed: SEED, numRuns: Number(process.env.BATON_TEST_RUNS ?? 200) });
  expect(telling).toBeGreaterThan(60);
});

test('costly values are judged a few in each turn of the event loop, and none is lost', async () => {
  const duck = await Duck.open(path.join(tmpdir(), 'baton-never-written'), DEFAULT_LIMITS);
  onTestFinished(() => duck.close());

  // Each value takes a tenth of a millisecond.
  let [judged, inTurn, most] = [0, 0, 0];
  vi.spyOn(performance, 'now').mockImplementation(() => judged / 10);
  const judge = (text: string) => {
    if (inTurn === 0)
      setImmediate(() => {
        inTurn = 0;
      });
    judged += 1;
    most = Math.max(most, ++inTurn);
    return [true, false, undefined][Number(text) % 3];
  };

  const query = new Query();
  const truth = `list_transform([range], lambda n: ${query.judged(judge, 'n::VARCHAR')})[1]`;
  const sql = `SELECT truth, count(*)::INTEGER AS count, sum(range % 3)::INTEGER AS sum
    FROM (SELECT range, ${truth} AS truth FROM range(3000)) GROUP BY truth ORDER BY sum`;
  expect(await duck.asker().ask(sql, query)).toEqual([
    { truth: true, count: 1000, sum: 0 },
    { truth: false, count: 1000, sum: 1000 },
    { truth: null, count: 1000, sum: 2000 },
  ]);
  expect(most).toBeLessThanOrEqual(151);
});
