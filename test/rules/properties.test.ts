import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Refusal } from '../../src/domain/common/refusal.ts';
import { DAY_MS, HOUR_MS } from '../../src/domain/common/time.ts';
import { compileRule } from '../../src/domain/rules/compile.ts';
import { explainRule } from '../../src/domain/rules/explain.ts';
import { printFilter } from '../../src/domain/rules/filter/print.ts';
import { ruleFromInput } from '../../src/domain/rules/input.ts';
import { ruleSetsOf } from '../../src/domain/rules/rule-sets.ts';
import { isSatisfiable } from '../../src/domain/rules/satisfiable.ts';
import { allOf, exists, not } from '../../src/domain/segments/algebra.ts';
import { naiveMatches } from '../support/naive-rules.ts';
import {
  instants,
  people,
  rules,
  rulesInputs,
  scores,
  subjectOf,
} from '../support/rule-arbitraries.ts';
import { ruleOf, scope, single } from './scope.ts';

const RUNS = { seed: 5, numRuns: 1_000 };
const crowd = fc.array(people, { minLength: 8, maxLength: 8 });
const untyped = { ...scope, fieldOf: () => undefined };
const print = (rule) => printFilter(rule, (id) => id);

function verdicts(rule, persons, now): boolean[] {
  const { matches } = compileRule(rule, scope);
  return persons.map((person) => matches(subjectOf(person), now));
}

test('a compiled rule and its explanation agree with the naive evaluator', () => {
  const property = fc.property(
    fc.oneof({ arbitrary: rules(), weight: 5 }, scores),
    crowd,
    instants,
    (rule, persons, now) => {
      const expected = persons.map((person) => naiveMatches(rule, scope, subjectOf(person), now));
      expect(verdicts(rule, persons, now)).toEqual(expected);
      expect(explainRule(rule, scope, subjectOf(persons[0]), now).matched).toBe(expected[0]);
    },
  );
  fc.assert(property, RUNS);
});

test('what someone matches is never called unsatisfiable', () => {
  const ownCondition = (id: string) => exists(`member of ${id}`);
  const property = fc.property(rules(), rules(), people, instants, (a, b, person, now) => {
    const truths = [a, b].map((rule) => (verdicts(rule, [person], now)[0] ? rule : not(rule)));
    expect(isSatisfiable(allOf(...truths), ownCondition)).toBe(true);
  });
  fc.assert(property, RUNS);
});

test('a printed rule parses to one that matches the same people', () => {
  const property = fc.property(rules(), crowd, instants, (rule, persons, now) => {
    const parsed = ruleOf({ filter: print(rule) });
    expect(verdicts(parsed, persons, now)).toEqual(verdicts(rule, persons, now));
  });
  fc.assert(property, RUNS);
});

test('rule sets read back from any rule match the same people', () => {
  const property = fc.property(rules(), crowd, instants, (rule, persons, now) => {
    const form = ruleSetsOf(rule);
    fc.pre(form !== undefined);
    const rebuilt = ruleFromInput(form, untyped).rule;
    expect(verdicts(rebuilt, persons, now)).toEqual(verdicts(rule, persons, now));
  });
  fc.assert(property, RUNS);
});

test("the builder's input reads back as entered, also after being stored", () => {
  const property = fc.property(rulesInputs(), (input) => {
    const stored = JSON.parse(JSON.stringify(ruleFromInput(input, untyped).rule));
    expect(ruleSetsOf(stored)).toEqual(input);
  });
  fc.assert(property, { ...RUNS, numRuns: 300 });
});

test('nothing flips before nextChange', () => {
  const property = fc.property(rules(), crowd, instants, instants, (rule, persons, now, other) => {
    const { matches, nextChange } = compileRule(rule, scope);
    for (const subject of persons.map(subjectOf)) {
      const next = nextChange(subject, now) ?? now + 800 * DAY_MS;
      expect(next).toBeGreaterThan(now);

      const probes = [next - 1, other, now + 1000, Math.floor((now + next) / 2)];
      for (const time of probes.filter((probe) => probe > now && probe < next)) {
        expect(matches(subject, time)).toBe(matches(subject, now));
      }
    }
  });
  fc.assert(property, RUNS);
});

test('a window of months is woken for every flip around the ends of months, and no other time', () => {
  const days = fc.integer({ min: -4, max: 3 });
  const windows = fc.constantFrom('now-1M', 'now+1M', 'now-2M', 'now-1y', 'now+13M');

  const property = fc.property(fc.nat(26), days, fc.nat(23), windows, (month, day, hour, value) => {
    const seen = Date.UTC(2027, month, day, hour);
    const rule = compileRule(ruleOf(single({ field: 'seen', operator: 'AFTER', value })), scope);
    const subject = subjectOf({ fields: { seen: new Date(seen) } });

    const flips: number[] = [];
    const start = seen - 410 * DAY_MS;
    for (let time = start + HOUR_MS; time < seen + 410 * DAY_MS; time += HOUR_MS) {
      if (rule.matches(subject, time) !== rule.matches(subject, time - 1)) flips.push(time);
    }

    expect([start, ...flips].map((time) => rule.nextChange(subject, time))).toEqual([
      ...flips,
      undefined,
    ]);
  });
  fc.assert(property, { ...RUNS, numRuns: 200 });
});

test('the parser answers any text with a rule or a refusal', () => {
  const words = `AND OR NOT EXISTS INCLUDE IN LIKE BETWEEN CONTAINS FROM ALIAS WITH LIMIT NULL true
    ( ) ( ) [ ] , ; * = != < && || a m.k buyers 4 -1e999 "x" "now-1d" " ' \` \\ -- any( has( after(
    geodistance( __proto__ constructor( 😀`.split(/\s+/);
  const word = fc.constantFrom(...words, '\n');
  const soup = fc.array(word).map((list) => `FILTER ${list.join(' ')}`);
  const damaged = fc
    .tuple(rules().map(print), fc.nat(200), fc.nat(4), word)
    .map(([text, at, cut, added]) => `${text.slice(0, at)} ${added} ${text.slice(at + cut)}`);

  const property = fc.property(fc.oneof(soup, damaged, fc.string()), people, (filter, person) => {
    let rule;
    try {
      rule = ruleOf({ filter });
    } catch (error) {
      expect(error).toBeInstanceOf(Refusal);
      return;
    }
    expect(verdicts(ruleOf({ filter: print(rule) }), [person], 0)).toEqual(
      verdicts(rule, [person], 0),
    );
  });
  fc.assert(property, { ...RUNS, numRuns: 3_000 });
});
