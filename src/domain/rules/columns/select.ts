import type { Instant } from '../../common/time.ts';
import { compileComparison } from '../comparison.ts';
import { prepareCondition } from '../condition.ts';
import { conditionOf } from '../did/count-field.ts';
import { candidatesOf } from '../place.ts';
import type {
  Comparison,
  Condition,
  Place,
  Rule,
  RuleEnv,
  Score,
  Subject,
  Truth,
} from '../rule.ts';
import { nextNumber } from '../term.ts';
import { canBeUnknown, fieldRulesIn, lowerGroup, placesOf } from '../walk.ts';
import {
  addRow,
  type Bitset,
  emptyBitset,
  forEachRow,
  fullBitset,
  intersect,
  removeRow,
  subtract,
  unite,
} from './bitset.ts';
import type { Column } from './column.ts';
import type { Probe } from './scalar-lanes.ts';

/** All profiles, a column at a time. Nothing that it hands out is changed. */
export interface ColumnSource {
  readonly rowCount: number;
  /** `undefined` stands for a column without values. */
  column(field: string, key?: string): Column | undefined;
  members(audienceId: string): Bitset;
}

interface Selection {
  readonly env: RuleEnv;
  readonly source: ColumnSource;
  readonly now: Instant;
}

/** The columns that `selectRows` will ask for, each once. */
export function columnsNeeded(rule: Rule): Place[] {
  const places = fieldRulesIn(rule).flatMap(placesOf).flatMap(candidatesOf);
  const distinct = new Map(
    places.map((place) => [JSON.stringify([place.field, place.key]), place]),
  );
  return [...distinct.values()];
}

function conditionRows(condition: Condition, wanted: Truth, selection: Selection): Bitset {
  const { env, source, now } = selection;
  const { terms, check, whenAbsent, cutsAt } = prepareCondition(condition, env);
  const cuts = cutsAt?.(now) ?? [];
  const probe: Probe = {
    accepts: (value) => check(value, now) === wanted,
    numberCuts: terms
      .flatMap(({ number }) => (number === undefined ? [] : [number, nextNumber(number)]))
      .concat(cuts),
    dateCuts: terms
      .flatMap(({ moment }) =>
        moment ? [moment.start(now), moment.start(now) + moment.lengthMs] : [],
      )
      .concat(cuts.filter(Number.isInteger)),
    readsEntries: condition.anyKey === true,
  };

  const rows = emptyBitset(source.rowCount);
  const absent = fullBitset(source.rowCount);
  for (const { field, key } of candidatesOf(condition)) {
    const column = source.column(field, key);
    if (!column) continue;
    unite(rows, intersect(column.select(probe, source.rowCount), absent));
    subtract(absent, column.present);
  }

  return whenAbsent(now) === wanted ? unite(rows, absent) : rows;
}

/** Field against field has no shortcut, so it goes row by row, and only through `rows`. */
function keepCompared(rule: Comparison, wanted: Truth, rows: Bitset, selection: Selection): Bitset {
  const { env, source, now } = selection;
  const evaluate = compileComparison(rule, env);

  let current = 0;
  const subject: Subject = {
    field: (name, key) => source.column(name, key)?.get(current),
    isMember: () => false,
  };

  forEachRow(rows, (row) => {
    current = row;
    if (evaluate(subject, now) !== wanted) removeRow(rows, row);
  });
  return rows;
}

interface Outcome {
  readonly matched: Bitset;
  /** Worked out only where a NOT above must tell it from false. */
  readonly unknown?: Bitset;
}

function* outcomeOfAll(
  rules: readonly Rule[],
  among: Bitset,
  tells: boolean,
  selection: Selection,
): Generator<void, Outcome> {
  const unknown = tells ? emptyBitset(selection.source.rowCount) : undefined;
  let matched: Bitset = among.slice();

  for (const rule of rules) {
    const outcome = yield* outcomeOf(rule, matched, tells, selection);
    if (unknown && outcome.unknown) unite(unknown, outcome.unknown);
    matched = outcome.matched;
  }
  return { matched, unknown };
}

function* outcomeOfScore(
  rule: Score,
  among: Bitset,
  selection: Selection,
): Generator<void, Outcome> {
  const { rowCount } = selection.source;
  const totals = new Int32Array(rowCount);
  for (const term of rule.terms) {
    const { matched } = yield* outcomeOf(term.rule, among, false, selection);
    forEachRow(matched, (row) => {
      totals[row] = (totals[row] ?? 0) + term.points;
    });
  }

  const [above, tied] = [emptyBitset(rowCount), emptyBitset(rowCount)];
  forEachRow(among, (row) => {
    const total = totals[row] ?? 0;
    if (total >= rule.threshold) addRow(total > rule.threshold ? above : tied, row);
  });
  const winners = yield* outcomeOf(rule.onTie, tied, false, selection);
  return { matched: unite(above, winners.matched) };
}

/** The rule's results among the rows that are still in question. */
function* outcomeOf(
  rule: Rule,
  among: Bitset,
  tellsUnknown: boolean,
  selection: Selection,
): Generator<void, Outcome> {
  switch (rule.type) {
    case 'everyone':
      return { matched: among.slice() };
    case 'audience':
      return { matched: intersect(among.slice(), selection.source.members(rule.id)) };
    case 'group':
      return yield* outcomeOf(lowerGroup(rule), among, tellsUnknown, selection);
    case 'did':
      return yield* outcomeOf(conditionOf(rule), among, false, selection);
    case 'and':
      return yield* outcomeOfAll(rule.rules, among, tellsUnknown, selection);
    case 'score':
      return yield* outcomeOfScore(rule, among, selection);
    case 'or': {
      const left = among.slice();
      for (const child of rule.rules) {
        subtract(left, (yield* outcomeOf(child, left, false, selection)).matched);
      }
      return { matched: subtract(among.slice(), left) };
    }
    case 'not': {
      const { matched, unknown } = yield* outcomeOf(
        rule.rule,
        among,
        rule.keepsUnknown === true,
        selection,
      );
      const others = subtract(among.slice(), matched);
      if (unknown) subtract(others, unknown);
      return { matched: others, unknown: tellsUnknown ? unknown : undefined };
    }
    default: {
      yield;
      const rowsWith = (truth: Truth) =>
        rule.type === 'condition'
          ? intersect(conditionRows(rule, truth, selection), among)
          : keepCompared(rule, truth, among.slice(), selection);
      const unknown = tellsUnknown && canBeUnknown(rule) ? rowsWith(undefined) : undefined;
      return { matched: rowsWith(true), unknown };
    }
  }
}

/**
 * The driver for one column at a time: the rows that match. It pauses before each condition. A row
 * without a profile looks like a person with no fields, so intersect the result with the rows in use.
 */
export function* selectionSteps(
  rule: Rule,
  env: RuleEnv,
  source: ColumnSource,
  now: Instant,
): Generator<void, Bitset> {
  const outcome = yield* outcomeOf(rule, fullBitset(source.rowCount), false, { env, source, now });
  return outcome.matched;
}

/** The same, without a pause. */
export function selectRows(rule: Rule, env: RuleEnv, source: ColumnSource, now: Instant): Bitset {
  const steps = selectionSteps(rule, env, source, now);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
