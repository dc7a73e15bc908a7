// Rules that only combine other sets of people, as those of generated segments do.
import type { RoaringBitmap32 } from 'roaring-wasm';
import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import type { Condition, Rule } from '../../domain/rules/rule.ts';
import { lowerGroup } from '../../domain/rules/walk.ts';
import { SEGMENT_FIELDS } from '../../domain/segments/ids.ts';

/** Asks whether someone got one experience, or converted in one stage. */
export function isEntryTest(rule: Rule): rule is Condition & { readonly key: string } {
  if (rule.type !== 'condition' || rule.operator !== 'EXISTS' || rule.key === undefined)
    return false;
  return rule.field === SEGMENT_FIELDS.delivered || rule.field === SEGMENT_FIELDS.converted;
}

/** The id under which those who pass an entry test are kept, for the segments that share it. */
export function entrySetId({ field, key }: Condition): string {
  return `${field}:${key}`;
}

/** The entry tests in a rule that is set algebra. Nothing, for any other rule. */
export function entryTestsIn(rule: Rule): Condition[] | undefined {
  switch (rule.type) {
    case 'everyone':
    case 'audience':
      return [];
    case 'not':
      return entryTestsIn(rule.rule);
    case 'group':
      return entryTestsIn(lowerGroup(rule));
    case 'and':
    case 'or': {
      const parts = rule.rules.map(entryTestsIn);
      return parts.every((part) => part !== undefined) ? parts.flat() : undefined;
    }
    default:
      return isEntryTest(rule) ? [rule] : undefined;
  }
}

type SetOf = (id: string) => RoaringBitmap32;

/** The rows that match a rule that is set algebra, in a bitmap that the caller must dispose of. */
export function combineSets(rule: Rule, setOf: SetOf): RoaringBitmap32 {
  const rows = setOf(EVERYONE_ID).clone();
  narrow(rows, rule, setOf);
  return rows;
}

function narrow(rows: RoaringBitmap32, rule: Rule, setOf: SetOf): void {
  if (rule.type === 'audience') rows.andInPlace(setOf(rule.id));
  else if (rule.type === 'condition') rows.andInPlace(setOf(entrySetId(rule)));
  else if (rule.type === 'group') narrow(rows, lowerGroup(rule), setOf);
  else if (rule.type === 'and') for (const part of rule.rules) narrow(rows, part, setOf);
  else if (rule.type === 'or') {
    const none = rule.rules.map((part): Rule => ({ type: 'not', rule: part }));
    narrow(rows, { type: 'not', rule: { type: 'and', rules: none } }, setOf);
  } else if (rule.type === 'not') {
    const matched = rows.clone();
    narrow(matched, rule.rule, setOf);
    rows.andNotInPlace(matched);
    matched.dispose();
  }
}

export type RowTest = (row: number) => boolean;

/** Whether one row matches a rule that is set algebra. */
export function combineTests(rule: Rule, testOf: (id: string) => RowTest): RowTest {
  switch (rule.type) {
    case 'audience':
      return testOf(rule.id);
    case 'condition':
      return testOf(entrySetId(rule));
    case 'group':
      return combineTests(lowerGroup(rule), testOf);
    case 'not': {
      const test = combineTests(rule.rule, testOf);
      return (row) => !test(row);
    }
    case 'and':
    case 'or': {
      const tests = rule.rules.map((part) => combineTests(part, testOf));
      const decisive = rule.type === 'or';
      return (row) => {
        for (const test of tests) if (test(row) === decisive) return decisive;
        return !decisive;
      };
    }
    default:
      return testOf(EVERYONE_ID);
  }
}
