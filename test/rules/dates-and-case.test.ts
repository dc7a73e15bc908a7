import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CalendarDay } from '../../src/domain/common/calendar-day.ts';
import { bucketsOf } from '../../src/domain/rules/columns/buckets.ts';
import { compileRule } from '../../src/domain/rules/compile.ts';
import { explainRule } from '../../src/domain/rules/explain.ts';
import { printFilter } from '../../src/domain/rules/filter/print.ts';
import { ruleSetsOf } from '../../src/domain/rules/rule-sets.ts';
import { measureShare } from '../../src/domain/rules/share.ts';
import { RULE_NOW, subjectOf } from '../support/rule-arbitraries.ts';
import { matches, refusalOf, ruleOf, scope, single } from './scope.ts';

const day = (text: string) => CalendarDay.inZone(text, scope.timeZone);
const filter = (text: string) => ({ filter: `FILTER ${text}` });

test.each([
  ['1990-03-29', '2027-03-29T04:00Z', true],
  ['1990-03-29', '2027-03-29T03:59Z', false],
  ['--03-29', '2027-03-30T03:59Z', true],
  ['1992-02-29', '2027-02-28T12:00Z', true],
  ['--02-29', '2027-03-01T12:00Z', false],
  ['--02-29', '2028-02-28T12:00Z', false],
  ['--02-29', '2028-02-29T12:00Z', true],
  ['2027-03-29', '2027-03-29T12:00Z', false],
  ['0001-01-01', '2027-01-01T12:00Z', false],
])('%s has its anniversary at %s in New York: %s', (text, now, expected) => {
  const born = text.startsWith('--') ? text : day(text);
  expect(matches(filter('anniversary(born, 0, 0)'), { born }, Date.parse(now))).toBe(expected);
});

test('an anniversary is woken at the midnights when it enters and leaves, across a new year', () => {
  const { nextChange } = compileRule(ruleOf(filter('anniversary(born, 0, 7)')), scope);
  const subject = subjectOf({ fields: { born: day('1980-01-03') } });
  const enters = nextChange(subject, RULE_NOW);
  const leaves = nextChange(subject, enters);
  expect([enters, leaves, nextChange(subject, leaves)]).toEqual(
    ['2027-12-27T05:00Z', '2028-01-04T05:00Z', '2028-12-27T05:00Z'].map(Date.parse),
  );
});

test('two calendar days are whole days apart, also when the clocks go back between them', () => {
  const fields = { a: day('2026-11-20'), b: day('2026-10-21') };
  expect(matches(filter('after(a, b, 29)'), fields)).toBe(true);
  expect(matches(filter('after(a, b, 30)'), fields)).toBe(false);
  expect(matches(filter('before(b, a)'), fields)).toBe(true);
  expect(matches(filter('before(b, missing)'), fields)).toBe(false);
});

test('case is ignored in any alphabet, and in sets and the keys of maps', () => {
  const fields = { a: 'ΟΔΟΣ İzmir', paths: new Set(['/Sale']), events: new Map([['Played', 1]]) };
  expect(matches(filter('nocase(a) = "οδος izmir"'), fields)).toBe(true);
  expect(matches(filter('a = "οδος izmir"'), fields)).toBe(false);
  expect(matches(filter('nocase(a) != "οδος izmir"'), fields)).toBe(false);
  expect(matches(filter('has(nocase(paths), "/SALE")'), fields)).toBe(true);
  expect(matches(filter('nocase(events) IN ("PLAYED")'), fields)).toBe(true);
});

test.each([
  [
    { field: 'lastSeen', operator: 'ANNIVERSARY', value: [0, 7] },
    'anniversary(lastSeen, 0, 7)',
    'lastSeen has its anniversary between today and in 7 days: no, lastSeen is absent',
  ],
  [
    { field: 'lastSeen', operator: 'BEFORE', otherField: 'lastEvent', otherKey: 'view', byDays: 3 },
    'before(lastSeen, lastEvent.view, 3)',
    'lastSeen is before lastEvent.view by more than 3 days: no, lastSeen is absent, lastEvent.view is absent',
  ],
  [
    { field: 'csvColumn', operator: 'EQUALS', value: 'oslo', ignoreCase: true },
    'nocase(csvColumn) = "oslo"',
    'csvColumn equals "oslo", ignoring case: yes, csvColumn is "Oslo"',
  ],
  [
    { field: 'visitCount', operator: 'BOTTOM_PERCENT', value: 20 },
    'bottom(visitCount, 20)',
    'visitCount is in the bottom 20%: yes, visitCount is 1, the threshold is 1',
  ],
  [
    { field: 'visitCount', operator: 'TOP_PERCENT', value: 5 },
    'top(visitCount, 5)',
    'visitCount is in the top 5%: no, visitCount is 1, there is no threshold yet',
  ],
])('%j prints, reads back and is explained', (input, text, sentence) => {
  expect(printFilter(ruleOf(single(input)), String)).toBe(`FILTER ${text}`);
  const rule = ruleOf(filter(text));
  expect(ruleSetsOf(rule).ruleSets[0].rules).toEqual([{ ...input, excluded: false }]);
  const subject = subjectOf({ fields: { csvColumn: 'Oslo', visitCount: 1 } });
  expect(explainRule(rule, scope, subject, RULE_NOW).sentence).toBe(sentence);
});

test.each([
  [filter('anniversary(a, 7, 0)'), /the smaller first/],
  [filter('anniversary(a, 0, 400)'), /-366 to 366/],
  [filter('top(a, 100)'), /under 100/],
  [filter('top(any(events), 10)'), /name the key/],
  [filter('nocase(a) > 1'), /comparison of texts/],
  [filter('after(a, b, -1)'), /from 0 to/],
  [single({ field: 'email', operator: 'TOP_PERCENT', value: 10 }), /does not fit/],
  [single({ field: 'lastSeen', operator: 'AFTER', otherField: 'email' }), /no date/],
  [single({ field: 'lastSeen', operator: 'EXISTS', otherField: 'a' }), /AFTER or BEFORE/],
  [single({ field: 'lastSeen', operator: 'AFTER', value: 'now', byDays: 1 }), /needs "otherField"/],
  [single({ field: 'visitCount', operator: 'AT_MOST', value: 1, ignoreCase: true }), /no text/],
])('%j is refused', (input, message) => {
  expect(refusalOf(input).message).toMatch(message);
});

const numbers = fc.array(
  fc.oneof(fc.nat(5), fc.integer(), fc.double({ min: -9, max: 9, noNaN: true })),
  {
    minLength: 1,
    maxLength: 80,
    size: 'max',
  },
);

test('a threshold is the value of the last person whom the share reaches', () => {
  const property = fc.property(numbers, fc.integer({ min: 1, max: 99 }), (values, value) => {
    const measure = (operator) =>
      measureShare(
        { type: 'condition', field: 'a', operator, value },
        { numbers: Float64Array.from(values), dates: new Float64Array() },
      ).value + 0;
    const sorted = values.toSorted((a, b) => a - b);
    const count = Math.ceil((values.length * value) / 100);
    expect(measure('BOTTOM_PERCENT')).toBe(sorted[count - 1] + 0);
    expect(measure('TOP_PERCENT')).toBe(sorted.at(-count) + 0);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a few huge values get a bucket of their own, and every value is counted once', () => {
  const values = Float64Array.from({ length: 200 }, (_, i) => (i < 198 ? i % 40 : i * 1000));
  expect(bucketsOf(values, 5)).toEqual([
    { from: 0, to: 10, count: 50 },
    { from: 10, to: 20, count: 50 },
    { from: 20, to: 30, count: 50 },
    { from: 30, to: 40, count: 48 },
    { from: 40, to: 199_000, count: 2, isTail: true },
  ]);

  const property = fc.property(numbers, fc.integer({ min: 1, max: 12 }), (some, most) => {
    const buckets = bucketsOf(Float64Array.from(some), most);
    expect(buckets.length).toBeLessThanOrEqual(most);
    expect(buckets.reduce((sum, { count }) => sum + count, 0)).toBe(some.length);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
