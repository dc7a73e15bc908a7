import fc from 'fast-check';
import type { FieldValue } from '../../src/domain/common/field.ts';
import { DAY_MS } from '../../src/domain/common/time.ts';
import type { RulesInput } from '../../src/domain/rules/input.ts';
import type { Place, Rule, Subject } from '../../src/domain/rules/rule.ts';

/** What random rules speak of. Keep the lists short, so that rules and people often meet. */
export interface Vocabulary {
  readonly places: readonly Place[];
  readonly maps: readonly string[];
  readonly audiences: readonly string[];
  readonly texts: readonly string[];
  readonly numbers: readonly number[];
  /** ISO or relative. */
  readonly dates: readonly string[];
  readonly shares?: readonly Rule[];
}

/** Near the end of March, when months differ in length and Europe's clocks change. */
export const RULE_NOW = Date.parse('2027-03-29T12:00:00Z');

export const VOCABULARY: Vocabulary = {
  places: [
    ...['a', 'b', 'visitCount', 'country', 'plan.tier', 'm.k', 'or', 'two `words`'].map(
      (field) => ({ field }),
    ),
    { field: 'events', key: 'purchase' },
    { field: 'm', key: 'k' },
    { field: 'm', key: 'x.y z' },
  ],
  maps: ['m', 'events', 'a'],
  audiences: ['buyers', 'vip-2'],
  texts: [
    'a',
    'Ab',
    'K',
    'ab',
    'a/b',
    'ab/ba',
    '4',
    '04',
    'true',
    'NO',
    'Norway',
    'k',
    '5%?[',
    '"\\',
    '😀',
  ],
  numbers: [0, 1, 4, -2.5, RULE_NOW],
  dates: [
    ...['now', 'now-1d', 'now+36h', 'now-1w', 'now-1M', 'now+1M', 'now-1y'],
    ...['2027-03-28', '2027-03-29', '2027-03-29T12:00:00Z', '2027-03-28T08:00'],
  ],
  shares: [
    { type: 'condition', field: 'visitCount', operator: 'BOTTOM_PERCENT', value: 20 },
    { type: 'condition', field: 'a', operator: 'TOP_PERCENT', value: 10 },
  ],
};

const oneOf = <T>(values: readonly T[]) => fc.constantFrom(...values);
const few = <T>(item: fc.Arbitrary<T>) => fc.array(item, { minLength: 1, maxLength: 3 });
const connector = oneOf(['AND', 'OR'] as const);
const pattern = (pieces: string[]) =>
  fc.array(oneOf(pieces), { maxLength: 4 }).map((p) => p.join(''));
const tests = (operators: string[], value: fc.Arbitrary<unknown>) =>
  fc.record({ operator: oneOf(operators), value }, { noNullPrototype: true });

function builderTests({ texts, numbers, dates }: Vocabulary) {
  const [text, number, date] = [oneOf(texts), oneOf(numbers), oneOf(dates)];
  const scalar = fc.oneof(text, number, fc.boolean());
  const fixedDate = oneOf(dates.filter((value) => !value.startsWith('now')).concat('2020-01-01'));
  const slidingDate = oneOf(dates.filter((value) => value.startsWith('now')).concat('now'));

  return fc.oneof(
    fc.constant({ operator: 'EXISTS' }),
    tests(['EQUALS'], scalar),
    tests(['ONE_OF'], few(scalar)),
    tests(['GREATER_THAN', 'AT_LEAST', 'LESS_THAN', 'AT_MOST'], number),
    tests(['CONTAINS'], text),
    tests(['LIKE'], pattern(['*', '*', 'a', 'b', '/', '%', '?', '['])),
    tests(['AFTER', 'BEFORE'], date),
    tests(
      ['ANNIVERSARY'],
      oneOf([
        [0, 0],
        [0, 7],
        [-30, -29],
        [-1, 1],
        [335, 366],
        [-366, 0],
      ]),
    ),
    fc
      .oneof(tests(['EQUALS', 'CONTAINS', 'LIKE'], text), tests(['ONE_OF'], few(text)))
      .map((test) => ({ ...test, ignoreCase: true })),
    tests(
      ['BETWEEN'],
      fc.tuple(number, number).map((ends) => ends.sort((a, b) => a - b)),
    ),
    tests(
      ['BETWEEN'],
      fc.oneof(fc.tuple(fixedDate, slidingDate), fc.tuple(slidingDate, fixedDate)),
    ),
    tests(
      ['WITHIN'],
      oneOf([1, 400, 500]).map((km) => ({ lat: 59.91, lon: 10.75, km })),
    ),
  );
}

/** The builder's input. It takes no care that an operator fits its field's type. */
export function rulesInputs(vocabulary = VOCABULARY): fc.Arbitrary<RulesInput> {
  const { places, maps, audiences } = vocabulary;
  const place = oneOf([...places, ...maps.map((field) => ({ field, key: '*' }))]);
  const condition = fc
    .tuple(place, builderTests(vocabulary))
    .map(([at, test]) => ({ ...at, ...test }));
  const rule = fc.oneof(
    { arbitrary: condition, weight: 6 },
    ...audiences.map((audience) => fc.constant({ audience })),
  );

  const excluded = oneOf([false, false, true]);
  const rules = few(fc.tuple(rule, excluded).map(([input, out]) => ({ ...input, excluded: out })));
  return fc.record({ connector, ruleSets: few(fc.record({ connector, excluded, rules })) }) as any;
}

/** Rule trees of every kind of node, with the builder's operators and FilterQL's. */
export function rules(vocabulary = VOCABULARY): fc.Arbitrary<Rule> {
  const { places, maps, audiences, texts, numbers, dates } = vocabulary;
  const place = oneOf(places);
  const literal = fc.oneof(
    oneOf(texts),
    oneOf(numbers),
    oneOf([...dates, '03/29/2027']),
    fc.boolean(),
  );
  const comparing = ['EQUALS', 'NOT_EQUALS', 'GREATER_THAN', 'AT_LEAST', 'LESS_THAN', 'AT_MOST'];

  const test = fc.oneof(
    { arbitrary: builderTests(vocabulary), weight: 5 },
    { arbitrary: tests(comparing, literal), weight: 2 },
    tests(
      ['STRICTLY_BETWEEN'],
      fc.oneof(...[numbers, dates].map((v) => fc.tuple(oneOf(v), oneOf(v)))),
    ),
    tests(['SUBSTRING'], oneOf(texts)),
    tests(['GLOB'], pattern(['*', '**', '%', '?', 'a', 'b', '/', '[a-b]', '[!a]'])),
  );
  const target = oneOf([...places, ...maps.map((field) => ({ field, anyKey: true }))]);
  const condition = fc
    .tuple(target, test)
    .map(([at, rest]) => ({ type: 'condition', ...at, ...rest }));

  const compare = (left, operators: string[], right) =>
    fc.record({ type: fc.constant('comparison'), left, operator: oneOf(operators), right });
  const comparison = fc.oneof(
    compare(place, comparing, fc.tuple(place)),
    compare(place, ['ONE_OF'], fc.tuple(place, literal)),
    compare(fc.oneof(place, literal), ['STRICTLY_BETWEEN'], fc.tuple(place, place)),
  );

  const gap = fc
    .tuple(compare(place, ['AFTER', 'BEFORE'], fc.tuple(place)), oneOf([undefined, 1, 29]))
    .map(([rule, byDays]) => ({ ...rule, byDays }));

  const leaf = fc.oneof(
    { arbitrary: condition, weight: 16 },
    { arbitrary: comparison, weight: 2 },
    gap,
    ...(vocabulary.shares ?? []).map((share) => fc.constant(share)),
    oneOf([{ type: 'everyone' }, { type: 'or', rules: [] }]),
    ...audiences.map((id) => fc.constant({ type: 'audience', id })),
  );

  return fc.letrec((tie) => ({
    rule: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: leaf, weight: 3 },
      fc.record({ type: oneOf(['and', 'or']), rules: few(tie('rule')) }),
      fc.record({
        type: fc.constant('not'),
        rule: tie('rule'),
        keepsUnknown: oneOf([true, undefined]),
      }),
      fc.record({
        type: fc.constant('group'),
        connector,
        items: few(fc.record({ rule: tie('rule'), excluded: fc.boolean() })),
      }),
    ),
  })).rule as fc.Arbitrary<Rule>;
}

/** Times on and around the edges of the vocabulary's dates. */
export const instants = fc
  .tuple(
    oneOf([0, 0, -1, 1, 1.5, -0.5, 0.5, -7, -29, -30, 31, -365, -358, -366, -1124, -1125]),
    oneOf([0, 0, -1, 1, 999, 1000]),
  )
  .map(([days, ms]) => RULE_NOW + days * DAY_MS + ms);

const texts = oneOf([...VOCABULARY.texts, '', 'now-1d', '--02-29', '--03-29']);
const numbers = oneOf(VOCABULARY.numbers);
const dates = instants.map((instant) => new Date(instant));
const scalars = fc.oneof(texts, numbers, dates, fc.boolean());
const mapsOf = (values) =>
  few(fc.tuple(oneOf(['k', 'x.y z', 'purchase', '4']), values)).map((entries) => new Map(entries));

/** Values of every type, since a custom field may hold any. */
export const fieldValues = fc.oneof(
  { arbitrary: scalars, weight: 6 },
  few(
    fc.oneof(
      texts,
      dates.map((date) => date.toISOString()),
    ),
  ).map((items) => new Set(items)),
  mapsOf(scalars),
  oneOf([
    { lat: 59.91, lon: 10.75 },
    { lat: 59.33, lon: 18.07 },
  ]),
) as fc.Arbitrary<FieldValue>;

export interface Person {
  readonly fields: Record<string, FieldValue | undefined>;
  readonly audiences?: readonly string[];
}

const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined, freq: 4 });

/** People with the fields of the default vocabulary. */
export const people = fc.record({
  fields: fc.record({
    a: maybe(fieldValues),
    b: maybe(fieldValues),
    or: maybe(dates),
    'two `words`': maybe(fieldValues),
    'plan.tier': maybe(scalars),
    visitCount: maybe(numbers),
    country: maybe(oneOf(['NO', 'SE'])),
    events: maybe(mapsOf(numbers)),
    m: maybe(mapsOf(scalars)),
  }),
  audiences: fc.subarray([...VOCABULARY.audiences]),
}) as fc.Arbitrary<Person>;

/** Models, which only training makes. They cannot be printed, so `rules` leaves them out. */
export const scores = fc.record({
  type: fc.constant('score'),
  terms: few(fc.record({ rule: rules(), points: fc.integer({ min: -2, max: 2 }) })),
  threshold: fc.integer({ min: -1, max: 2 }),
  onTie: rules(),
}) as fc.Arbitrary<Rule>;

export function subjectOf({ fields, audiences = [] }: Person): Subject {
  return {
    field(name, key) {
      const value = Object.hasOwn(fields, name) ? fields[name] : undefined;
      if (key === undefined) return value;
      return value instanceof Map ? value.get(key) : undefined;
    },
    isMember: (id) => audiences.includes(id),
  };
}
