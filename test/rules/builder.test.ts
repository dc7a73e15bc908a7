import { describe, expect, test } from 'vitest';
import { DAY_MS } from '../../src/domain/common/time.ts';
import { compileRule } from '../../src/domain/rules/compile.ts';
import { explainRule } from '../../src/domain/rules/explain.ts';
import { ruleFromInput } from '../../src/domain/rules/input.ts';
import { operatorsFor } from '../../src/domain/rules/operators.ts';
import { audiencesIn, countConditions, fieldsIn } from '../../src/domain/rules/walk.ts';
import { RULE_NOW, subjectOf } from '../support/rule-arbitraries.ts';
import { matches, refusalOf, ruleOf, scope, single } from './scope.ts';

const has = (field, excluded = false) => ({ field, operator: 'EXISTS', excluded });
const inDays = (days) => new Date(RULE_NOW + days * DAY_MS);
const OSLO = { lat: 59.91, lon: 10.75 };

test.each([
  ['x', 'EQUALS', 'Oslo', 'Oslo', 'oslo'],
  ['x', 'EQUALS', 42, '42.0', '0x2a'],
  ['x', 'EQUALS', '01234', '01234', '1234'],
  ['x', 'EQUALS', true, 'TRUE', 'yes'],
  ['consent.email', 'EQUALS', 'false', false, undefined],
  ['country', 'EQUALS', 'Norway', 'NO', 'SE'],
  ['country', 'ONE_OF', ['USA', 'UK'], 'GB', 'NO'],
  ['x', 'ONE_OF', ['a', 'b'], new Set(['b', 'c']), new Set(['ab'])],
  ['x', 'GREATER_THAN', '9', '10', '9'],
  ['x', 'AT_MOST', 0, 0, ''],
  ['visitCount', 'LESS_THAN', 1, undefined, 1],
  ['visitCount', 'EXISTS', null, 0, undefined],
  ['x', 'BETWEEN', [1, 2], 2, 2.000001],
  ['x', 'CONTAINS', 'ear', 'early', new Set(['early'])],
  ['x', 'LIKE', 'docs/*.md', 'docs/a/b.md', 'my docs/a.md'],
  ['x', 'LIKE', 'ab*ba', 'abba', 'aba'],
  ['x', 'AFTER', 'now-7d', inDays(-6), inDays(-8)],
  ['x', 'BETWEEN', ['now', 'now+1M'], inDays(31), inDays(32)],
  ['x', 'AFTER', '2027-01-15', new Date('2027-01-16T05:00Z'), new Date('2027-01-16T04:59Z')],
  ['x', 'BEFORE', '2027-01-15', new Date('2027-01-15T04:59Z'), new Date('2027-01-15T05:00Z')],
  ['x', 'WITHIN', { ...OSLO, km: 5 }, { lat: 59.95, lon: 10.75 }, { lat: 59.96, lon: 10.75 }],
  ['x', 'WITHIN', { lat: 0, lon: 180, km: 20 }, { lat: 0, lon: -179.9 }, OSLO],
])('%s %s %j', (field, operator, value, matching, other) => {
  const input = single({ field, operator, value, key: null, audience: null, excluded: null });
  expect(matches(input, { [field]: matching })).toBe(true);
  expect(matches(input, { [field]: other })).toBe(false);
});

test("a range of one day is that whole day in the account's zone", () => {
  const on = (day) => single({ field: 'renewal', operator: 'BETWEEN', value: [day, day] });
  expect(matches(on('2027-01-15'), { renewal: new Date('2027-01-16T02:00Z') })).toBe(true);
  expect(matches(on('2027-01-15'), { renewal: new Date('2027-01-15T02:00Z') })).toBe(false);
  // The clocks go back, and this day has 25 hours.
  expect(matches(on('2027-11-07'), { renewal: new Date('2027-11-08T04:30Z') })).toBe(true);
});

test('a person leaves a sliding window when it passes, and is woken once', () => {
  const input = single({ field: 'lastEvent', key: 'view', operator: 'AFTER', value: 'now-7d' });
  const rule = compileRule(ruleOf(input), scope);
  const ana = subjectOf({
    fields: { lastEvent: new Map([['view', new Date('2027-03-01T12:00Z')]]) },
  });
  const at = (time) => Date.parse(`2027-03-08T${time}Z`);

  expect([rule.matches(ana, at('11:59')), rule.matches(ana, at('12:01'))]).toEqual([true, false]);
  expect(rule.nextChange(ana, at('11:59'))).toBe(at('12:00'));
  expect(rule.nextChange(ana, at('12:00'))).toBeUndefined();
});

test('a missing key is 0 in a map of counters, and absent in any other', () => {
  const none = (field) => single({ field, operator: 'EQUALS', value: 0 });
  expect(matches(none('events.purchase'), {})).toBe(true);
  expect(matches(single(has('events.purchase')), {})).toBe(false);
  expect(matches(none('sizes.shoe'), { sizes: new Map([['hat', 0]]) })).toBe(false);
  expect(matches(none('sizes.shoe'), { sizes: new Map([['shoe', 0]]) })).toBe(true);
});

test('the key * is any entry of a map', () => {
  const input = single({ field: 'events', key: '*', operator: 'AT_LEAST', value: 3 });
  expect(
    matches(input, {
      events: new Map([
        ['view', 1],
        ['click', 3],
      ]),
    }),
  ).toBe(true);
  expect(
    matches(input, {
      events: new Map([
        ['view', 2],
        ['click', 2],
      ]),
    }),
  ).toBe(false);
});

test('a pattern of many stars gets through a long text that nearly matches', () => {
  const fields = { x: `${'a'.repeat(15_000)}/${'a'.repeat(15_000)}` };
  const stars = '*a'.repeat(100);
  expect(matches(single({ field: 'x', operator: 'LIKE', value: `${stars}*b*` }), fields)).toBe(
    false,
  );
  expect(matches({ filter: `FILTER x LIKE "${stars}?"` }, fields)).toBe(false);
});

describe('exclusion', () => {
  test.each([
    ['rules', { ruleSets: [{ connector: 'OR', rules: [has('a'), has('b'), has('c', true)] }] }],
    [
      'rule sets',
      {
        connector: 'OR',
        ruleSets: ['a', 'b', 'c'].map((name) => ({ rules: [has(name)], excluded: name === 'c' })),
      },
    ],
  ])('wins under OR among %s', (_level, input) => {
    const results = [{ b: 1 }, { a: 1, c: 1 }, {}].map((fields) => matches(input, fields));
    expect(results).toEqual([true, false, false]);
  });

  test('keeps a person whose field is absent or of another type', () => {
    const input = single({ field: 'age', operator: 'LESS_THAN', value: 18, excluded: true });
    expect([undefined, 'old', 17].map((age) => matches(input, { age }))).toEqual([
      true,
      true,
      false,
    ]);
  });
});

describe('refusals', () => {
  test.each([
    [{}, 'field'],
    [{ field: 'x' }, 'operator'],
    [{ field: 'x', operator: 'toString' }, 'operator'],
    [{ field: 'x', audience: 'buyers' }, 'audience'],
    [{ field: 'visitCount', operator: 'LIKE', value: '1*' }, 'operator'],
    [{ field: 'email', operator: 'GREATER_THAN', value: 1 }, 'operator'],
    [{ field: 'events', operator: 'AT_LEAST', value: 1 }, 'operator'],
    [{ field: 'lastEvent.view', operator: 'AT_LEAST', value: 1 }, 'operator'],
    [{ field: 'email', key: 'k', operator: 'EXISTS' }, 'key'],
    [{ field: 'visitCount', operator: 'EQUALS', value: 'many' }, 'value'],
    [{ field: 'x', operator: 'EQUALS', value: null }, 'value'],
    [{ field: 'x', operator: 'EXISTS', value: false }, 'value'],
    [{ field: 'x', operator: 'ONE_OF', value: [] }, 'value'],
    [{ field: 'x', operator: 'ONE_OF', value: [['a']] }, 'value'],
    [{ field: 'x', operator: 'BETWEEN', value: [2, 1] }, 'value'],
    [{ field: 'x', operator: 'BETWEEN', value: ['now-1d', 'now-7d'] }, 'value'],
    [{ field: 'x', operator: 'AFTER', value: '2027-02-30' }, 'value'],
    [{ field: 'x', operator: 'AFTER', value: 'now-999999y' }, 'value'],
    [{ field: 'x', operator: 'LIKE', value: 'a'.repeat(1_001) }, 'value'],
    [{ field: 'location', operator: 'WITHIN', value: OSLO }, 'value'],
  ])('rule %# names its %s', (rule, part) => {
    expect(refusalOf({ ruleSets: [{ rules: [has('a'), rule] }] })).toMatchObject({
      code: 'BAD_USER_INPUT',
      field: `ruleSets.0.rules.1.${part}`,
    });
  });

  test.each([
    [{ filter: null, ruleSets: null }, { field: 'ruleSets' }],
    [{ ruleSets: [{ rules: [] }] }, { field: 'ruleSets.0.rules' }],
    [{ filter: 'FILTER *', ...single(has('a')) }, { field: 'filter' }],
    [single({ audience: 'gone' }), { code: 'NOT_FOUND', field: 'ruleSets.0.rules.0.audience' }],
    [{ ruleSets: [{ rules: Array(1_001).fill(has('a')) }] }, { limit: 'conditions' }],
    [
      single({ field: 'x', operator: 'ONE_OF', value: Array(10_001).fill(1) }),
      { limit: 'listValues' },
    ],
  ])('definition %#', (input, facts) => {
    expect(refusalOf(input)).toMatchObject(facts);
  });
});

test('an unknown field is one warning, however often it is used', () => {
  const { warnings } = ruleFromInput(
    { ruleSets: [{ rules: [has('x'), has('x'), has('email')] }] },
    scope,
  );
  expect(warnings).toEqual(['No profile has the field "x" yet.']);
});

test('an email with capitals is a warning, since it would exclude nobody', () => {
  const warningsOf = (filter) => ruleFromInput({ filter }, scope).warnings;

  expect(warningsOf('FILTER NOT email IN ("a@example.com", "Ben@example.com")')).toEqual([
    'Emails are kept in lower case, so "Ben@example.com" is nobody\'s.',
  ]);
  expect(warningsOf('FILTER AND (email = "a@example.com", csvColumn = "Ben")')).toEqual([]);
});

test('a rule tells what it depends on', () => {
  const rule = ruleOf({
    filter: 'FILTER plan.tier = a AND hourly.x AND NOT (INCLUDE buyers OR INCLUDE buyers)',
  });
  expect(fieldsIn(rule)).toEqual(['plan.tier', 'plan', 'a', 'hourly.x', 'hourly']);
  expect(audiencesIn(rule)).toEqual(['buyers']);
  expect(countConditions(rule)).toBe(4);
});

test('a date field takes the date operators', () => {
  expect(operatorsFor('date')).toEqual([
    'AFTER',
    'BEFORE',
    'BETWEEN',
    'EXISTS',
    'ANNIVERSARY',
    'TOP_PERCENT',
    'BOTTOM_PERCENT',
  ]);
});

test('an explanation says which rule failed, on what value', () => {
  const rules = [
    { field: 'visitCount', operator: 'AT_LEAST', value: 3 },
    { field: 'paths', operator: 'CONTAINS', value: '/sale' },
    { field: 'events.refund', operator: 'BETWEEN', value: [1, 5], excluded: true },
    { audience: 'buyers', excluded: true },
  ];
  const ana = subjectOf({
    fields: { visitCount: 2, paths: new Set(['/sale']) },
    audiences: ['buyers'],
  });
  const env = { ...scope, audienceName: () => 'Buyers' };

  const explanation = explainRule(ruleOf({ ruleSets: [{ rules }] }), env, ana, RULE_NOW);
  expect(explanation.matched).toBe(false);
  expect(explanation.children[0]?.children).toMatchObject([
    { matched: false, value: 2, sentence: 'visitCount is at least 3: no, visitCount is 2' },
    { matched: true, sentence: 'paths contains "/sale": yes, paths is ["/sale"]' },
    {
      matched: false,
      sentence: 'events.refund is between 1 and 5: no, events.refund is absent (0)',
    },
    { matched: true, excluded: true, sentence: 'is in the audience "Buyers": yes' },
  ]);
});
