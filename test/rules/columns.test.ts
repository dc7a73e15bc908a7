import { inspect } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  addRow,
  countRows,
  emptyBitset,
  forEachRow,
} from '../../src/domain/rules/columns/bitset.ts';
import { Column } from '../../src/domain/rules/columns/column.ts';
import { columnsNeeded, selectRows } from '../../src/domain/rules/columns/select.ts';
import {
  coverage,
  histogram,
  mapKeys,
  topValues,
} from '../../src/domain/rules/columns/statistics.ts';
import { compileRule } from '../../src/domain/rules/compile.ts';
import {
  fieldValues,
  instants,
  people,
  rules,
  scores,
  subjectOf,
} from '../support/rule-arbitraries.ts';
import { ruleOf, scope } from './scope.ts';

function columnOf(values, column = new Column()): Column {
  for (const [row, value] of values.entries()) column.set(row, value);
  return column;
}

function bitsetOf(flags: boolean[]): Uint32Array {
  const bits = emptyBitset(flags.length);
  for (const [row, flag] of flags.entries()) if (flag) addRow(bits, row);
  return bits;
}

function rowsIn(bits): number[] {
  const rows: number[] = [];
  forEachRow(bits, (row) => rows.push(row));
  return rows;
}

test('the column driver selects the rows that the row driver matches', () => {
  const crowd = fc.sample(people, { seed: 5, numRuns: 300 }).map(subjectOf);
  const sizes = fc.constantFrom(0, 31, 64, 100);

  const property = fc.property(
    fc.oneof({ arbitrary: rules(), weight: 5 }, scores),
    fc.nat(100),
    sizes,
    instants,
    (rule, first, size, now) => {
      const subjects = crowd.slice(first, first + size);
      const needed = columnsNeeded(rule).map(({ field, key }) => {
        // Each row held another person's value before, and some rows lie past the end.
        const used = columnOf(crowd.slice(200).map((subject) => subject.field(field, key)));
        return {
          field,
          key,
          column: columnOf(
            subjects.map((subject) => subject.field(field, key)),
            used,
          ),
        };
      });
      const source = {
        rowCount: size,
        column: (field, key) => needed.find((at) => at.field === field && at.key === key)?.column,
        members: (id) => bitsetOf(subjects.map((subject) => subject.isMember(id))),
      };

      const { matches } = compileRule(rule, scope);
      const expected = subjects.flatMap((subject, row) => (matches(subject, now) ? [row] : []));
      const selected = selectRows(rule, scope, source, now);
      expect(rowsIn(selected)).toEqual(expected);
      expect(countRows(selected)).toBe(expected.length);
    },
  );
  fc.assert(property, { seed: 5, numRuns: 2_000 });
});

test('a long list of numbers selects just those', () => {
  const listed = Array.from({ length: 50 }, (_, index) => index * 3);
  const column = columnOf(Array.from({ length: 200 }, (_, row) => (row === 1 ? undefined : row)));
  const source = { rowCount: 200, column: () => column, members: () => emptyBitset(0) };
  expect(
    rowsIn(selectRows(ruleOf({ filter: `FILTER a IN (${listed})` }), scope, source, 0)),
  ).toEqual(listed);
});

test('a column gives back the latest value of each row', () => {
  const writes = fc.array(fc.tuple(fc.nat(70), fc.option(fieldValues, { nil: undefined })), {
    size: 'large',
  });
  const property = fc.property(writes, (list) => {
    const column = new Column();
    for (const [row, value] of list) column.set(row, value);
    for (const [row, value] of new Map(list)) expect(column.get(row)).toEqual(value);
  });
  fc.assert(property, { seed: 5, numRuns: 50 });
});

test('an erased row leaves nothing of its values', () => {
  const secrets = ['secret', new Set(['secret']), new Map([['secret', 'secret']])];
  const column = columnOf([...secrets, 'kept']);
  const dump = () => inspect(column, { depth: null });
  expect(dump()).toContain('secret');

  columnOf([undefined, undefined, undefined], column);
  expect(dump()).not.toContain('secret');
  expect(topValues(column, 5)).toEqual([{ value: 'kept', count: 1 }]);
  expect(mapKeys(column, 5)).toEqual([]);
});

test('rewriting rows reuses their memory', () => {
  const round = (n) => Array.from({ length: 100 }, (_, row) => new Set([`${n}-${row}`, 'shared']));
  const column = columnOf(round(100));
  const { bytes } = column;

  for (let n = 101; n < 150; n++) columnOf(round(n), column);
  expect(column.bytes).toBe(bytes);
});

test('top values count rows, most frequent first, also within a set of rows', () => {
  const column = columnOf(['b', 'a', new Set(['c', 'b']), undefined, 7, 7, 7, new Map([['k', 1]])]);
  expect(coverage(column)).toBe(7);
  expect(topValues(column, 3)).toEqual([
    { value: 7, count: 3 },
    { value: 'b', count: 2 },
    { value: 'a', count: 1 },
  ]);
  expect(mapKeys(column, 3)).toEqual([{ value: 'k', count: 1 }]);

  const within = bitsetOf([false, false, true, true]);
  expect(coverage(column, within)).toBe(1);
  expect(topValues(column, 3, within).map(({ value }) => value)).toEqual(['b', 'c']);
});

test.each([
  [
    [1, 1, 3],
    'number',
    [
      [1, 2, 2],
      [2, 3, 0],
      [3, 4, 1],
    ],
  ],
  [
    [0.5, 1, 4.5],
    'number',
    [
      [0.5, 1.5, 2],
      [1.5, 2.5, 0],
      [2.5, 3.5, 0],
      [3.5, 4.5, 1],
    ],
  ],
  [[0.5, 0.5], 'number', [[0.5, 0.5, 2]]],
  [
    [new Date(0), new Date(1), 9],
    'date',
    [
      [0, 1, 1],
      [1, 2, 1],
    ],
  ],
])('the histogram of %j', (values, type, buckets) => {
  expect(histogram(columnOf(values), 4)).toEqual({
    type,
    buckets: buckets.map(([from, to, count]) => ({ from, to, count })),
  });
});

test('text has no histogram', () => {
  expect(histogram(columnOf(['a']), 4)).toBeUndefined();
});
