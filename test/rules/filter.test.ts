import { describe, expect, test } from 'vitest';
import { DAY_MS } from '../../src/domain/common/time.ts';
import { parseFilter } from '../../src/domain/rules/filter/parse.ts';
import { printFilter } from '../../src/domain/rules/filter/print.ts';
import { ruleFromInput } from '../../src/domain/rules/input.ts';
import { ruleSetsOf } from '../../src/domain/rules/rule-sets.ts';
import { RULE_NOW } from '../support/rule-arbitraries.ts';
import { matches, refusalOf, ruleOf, scope, single } from './scope.ts';

const ANA = {
  city: 'Oslo',
  visitCount: 4,
  tags: new Set(['vip', 'early bird']),
  path: 'docs/api/v1',
  views: new Map([
    ['faq', 3],
    ['two words', 1],
    ['a.b', 2],
  ]),
  seen: new Date(RULE_NOW - 2 * DAY_MS),
  renewals: new Set(['2020-01-01', '2030-01-01']),
  location: { lat: 59.91, lon: 10.75 },
  quote: 'say "hi"',
  goal: 5,
  'consent.email': true,
  'plan.tier': 'gold',
  größe: 0,
};

describe('matching', () => {
  test.each([
    ['city = "oslo"', false],
    ["city = 'Oslo'", false],
    ['tier != "free"', true],
    ['visitct >= "4"', true],
    ['visitct BETWEEN 4 AND 8', false],
    ['age NOT BETWEEN 18 AND 30', false],
    ['tags INTERSECTS ("early")', false],
    ['tags CONTAINS "early"', true],
    ['path LIKE "docs/*"', false],
    ['path LIKE "docs/**"', true],
    ['views.faq > 2', true],
    ['"faq" IN views', true],
    ['seen > "now-36h"', false],
    ['NOT renewed > "now-7d"', true],
    ['OR (EXISTS tier, city IN ("Oslo"))', true],
    ['* FROM user ALIAS everyone', true],

    ['match_all', true],
    ['tier = ""', false],
    ['tags = "vip"', false],
    ['tags != "vip"', false],
    ['NOT tags != "vip"', false],
    ['NOT tier != "free"', false],
    ['city > "A" OR NOT city > "A"', false],
    ['NOT OR (city > "A")', true],
    ['NOT AND (city > "A", goal = 1)', false],
    ['NOT AND (goal = 1, city > "A")', true],
    ['goal = 5 or goal = 1 and goal = 2', true],
    ['not goal = 5 && goal = 1 || false', false],
    ['seen < "now"', false],
    ['seen < "now+0s"', true],
    ['seen > "03/26/2027" AND seen < 1900000000000', true],
    ['seen > 5', false],
    ['renewals > "now+1y"', true],
    ['path LIKE "d?cs/[a-c]pi/%"', true],
    ['path LIKE "d_cs/**"', false],
    ['tags LIKE "early*"', true],
    ['views.`two words` = 1 AND `views`.`a.b` = 2 AND `views.two words` = 1', true],
    ['plan.tier = "gold" AND `plan`.`tier` == "gold"', true],
    ['profile.consent.email AND consent.email = "true"', true],
    ['quote = "say \\"hi\\"" AND quote = "say ""hi"""', true],
    ['EXISTS größe AND EXISTS(city)', true],
    ['EXISTS constructor OR EXISTS views.__proto__', false],
    ['city IN ("Bergen"\n"Oslo",) AND goal IN [4, 5]', true],
    ['AND (\n goal = 1 -- a comment\n OR (goal = 5) # another\n) // and one more', false],
    ['visitct < goal AND 3 < visitct AND 4.5 BETWEEN visitct AND goal', true],
    ['city IN tags', false],
    ['geodistance(location, "59.33, 18.07", 420)', true],
    ['geodistance(location, "59.33,18.07", 410)', false],
    ['any(views) >= 3 AND has(tags, "vip") AND inrange(goal, 5, 5)', true],
    ['after(seen, "2027-03-27")', false],
    ['seen > "2027-03-27"', true],
    ['NOT INCLUDE buyers', true],
  ])('FILTER %s: %s', (text, expected) => {
    expect(matches({ filter: `FILTER ${text}` }, ANA)).toBe(expected);
  });
});

test('a statement gives its table, limit and alias', () => {
  expect(
    parseFilter('filter * from content limit 5 with a = 1, b = "c" alias My_Slug;', scope),
  ).toEqual({
    rule: { type: 'everyone' },
    from: 'content',
    limit: 5,
    alias: 'my_slug',
  });
});

describe('refusals', () => {
  test.each([
    ['city = "Oslo"', 1, 1, 'Expected FILTER but found city'],
    ['FILTER', 1, 7, 'Expected a condition or * but found the end'],
    ['FILTER AND (\n  city = ,\n)', 2, 10, 'Expected a value or a field but found ,'],
    ['FILTER AND (a = 1', 1, 18, 'Expected ")" but found the end'],
    ['FILTER AND ()', 1, 13, 'Expected a condition but found )'],
    ['FILTER visitct >', 1, 17, 'Expected a value or a field'],
    ['FILTER city "Oslo"', 1, 13, 'Expected an operator'],
    ['FILTER city = "Oslo', 1, 15, 'Expected a closing "'],
    ['FILTER city = “Oslo”', 1, 15, 'but found “'],
    ['FILTER a + 1 > 2', 1, 10, 'arithmetic'],
    ['FILTER AND (a -1 > 2)', 1, 15, 'Expected ")"'],
    ['FILTER a != NULL', 1, 13, 'EXISTS'],
    ['FILTER a IN (1 2)', 1, 16, 'Expected ")"'],
    ['FILTER timewindow(a, 5, 7)', 1, 8, 'computed field'],
    ['FILTER eval(a)', 1, 8, 'geodistance, has, after, inrange'],
    ['FILTER geodistance(location, "95,0", 5)', 1, 8, 'geodistance(field, "lat,lon", km)'],
  ])('%j at %i:%i', (filter, line, column, message) => {
    expect(refusalOf({ filter })).toEqual({
      code: 'BAD_USER_INPUT',
      field: 'filter',
      line,
      column,
      message: expect.stringContaining(message),
    });
  });

  test.each([
    ['nesting', '('.repeat(100_000)],
    ['nesting', 'NOT '.repeat(100_000)],
    ['nesting', 'any('.repeat(100_000)],
    ['conditions', `OR (${'a = 1,'.repeat(1_001)})`],
    ['listValues', `a IN (${'1,'.repeat(10_001)})`],
    ['filterLength', ' '.repeat(500_000)],
  ])('past the limit on %s (%#)', (limit, text) => {
    expect(refusalOf({ filter: `FILTER ${text}` })).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      limit,
    });
  });

  test.each([
    `${'NOT '.repeat(32)}a = 1`,
    `OR (${'a = 1,'.repeat(1_000)})`,
    `a IN (${'1,'.repeat(10_000)})`,
    `a != "${'x'.repeat(499_000)}" AND a < ${'0'.repeat(100)}2`,
  ])('but not at a limit (%#)', (text) => {
    expect(matches({ filter: `FILTER ${text}` }, { a: 1 })).toBe(true);
  });

  test('an unknown audience or table', () => {
    expect(refusalOf({ filter: 'FILTER INCLUDE gone' })).toMatchObject({
      code: 'NOT_FOUND',
      id: 'gone',
    });
    expect(refusalOf({ filter: 'FILTER * FROM content' }).message).toContain('no table "content"');
  });
});

test.each([
  ['FILTER tier = "x"', 'No profile has the field "tier" yet.'],
  ['FILTER lastSeen < "now"', 'Write "now+0s"'],
  ['FILTER paths = "/"', 'Use INTERSECTS'],
  ['FILTER * LIMIT 5', 'LIMIT is ignored'],
])('%s is allowed with a warning', (filter, warning) => {
  expect(ruleFromInput({ filter }, scope).warnings).toEqual([expect.stringContaining(warning)]);
});

test.each([
  [{ field: 'events.purchase', operator: 'AT_LEAST', value: 2 }, 'events.purchase >= 2'],
  [{ field: 'lastSeen', operator: 'AFTER', value: 'now-7d' }, 'lastSeen > "now-7d"'],
  [{ field: 'email', operator: 'LIKE', value: '*?*' }, 'email LIKE "**[?]**"'],
  [{ field: 'a', operator: 'LESS_THAN', value: 1, excluded: true }, 'NOT OR (a < 1)'],
  [{ field: 'from', operator: 'EQUALS', value: '" OR "' }, '`from` = "\\" OR \\""'],
  [{ audience: 'buyers', excluded: true }, 'NOT INCLUDE paying'],
])('%j prints as %s', (rule, text) => {
  expect(printFilter(ruleOf(single(rule)), () => 'paying')).toBe(`FILTER ${text}`);
});

describe('reading back as rule sets', () => {
  const formOf = (text) => ruleSetsOf(ruleOf({ filter: `FILTER ${text}` }));

  test('a flat list is one rule set', () => {
    expect(formOf('visitct > 3 AND seen > "now-7d" AND NOT INCLUDE buyers')?.ruleSets).toEqual([
      {
        connector: 'AND',
        excluded: false,
        rules: [
          { field: 'visitCount', operator: 'GREATER_THAN', value: 3, excluded: false },
          { field: 'seen', operator: 'AFTER', value: 'now-7d', excluded: false },
          { audience: 'buyers', excluded: true },
        ],
      },
    ]);
  });

  test('a NOT under OR gets a rule set of its own, where it does not win', () => {
    expect(formOf('a = 1 OR NOT b = 2')).toMatchObject({
      connector: 'OR',
      ruleSets: [{ rules: [{ field: 'a' }] }, { excluded: false, rules: [{ excluded: true }] }],
    });
  });

  test.each(['*', 'a < b', 'a BETWEEN 1 AND 2', 'a LIKE "x*"', 'NOT a > 1', 'a > "2027-01-01"'])(
    '%s does not fit',
    (text) => expect(formOf(text)).toBeUndefined(),
  );
});
