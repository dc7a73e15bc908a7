import { RoaringBitmap32 } from 'roaring-wasm';
import { EVERYONE_ID } from '../../domain/audience/managed.ts';
import { type Instant, NEVER } from '../../domain/common/time.ts';
import { type Bitset, forEachRow, WORD_BITS } from '../../domain/rules/columns/bitset.ts';
import { selectionSteps } from '../../domain/rules/columns/select.ts';
import type { RuleEnv, Subject } from '../../domain/rules/rule.ts';
import { allOf } from '../../domain/rules/walk.ts';
import { memberOf } from '../../domain/segments/algebra.ts';
import type { ColumnOf } from '../columns/column-store.ts';
import type { Timers } from '../timers.ts';
import type { MemberStore } from './member-store.ts';
import type { PlannedAudience } from './plan.ts';
import { combineSets } from './set-algebra.ts';

const STEP_WORDS = 128;
const STEP_CHANGES = 256;

export interface BulkInputs {
  readonly store: MemberStore;
  readonly env: RuleEnv;
  readonly now: Instant;
  readonly rowCount: number;
  readonly columnOf: ColumnOf;
  /** When the columns' values change with time alone. */
  readonly columnTimers: Timers;
  /** The rows that events and timers have evaluated since it began. They are right already. */
  readonly touched: ReadonlySet<number>;
  isWatched(audienceId: string): boolean;
  moved(audienceId: string, row: number, entered: boolean): void;
}

/** Builds an audience from columns and from the audiences in it, with no look at a profile. */
export function* bulkBuild(audience: PlannedAudience, inputs: BulkInputs): Generator<void, void> {
  const { store, env, now, rowCount, columnOf: column } = inputs;
  const { rule, isSetAlgebra } = audience;
  const rows = isSetAlgebra ? combineSets(rule, (id) => store.sets.of(id)) : new RoaringBitmap32();

  try {
    if (!isSetAlgebra) {
      // Timers first, so that a value which time changes during the selection touches its row.
      yield* setTimers(audience, inputs);
      const source = { rowCount, column, members: (id: string) => store.sets.bitsOf(id) };
      const bits = yield* selectionSteps(allOf([memberOf(EVERYONE_ID), rule]), env, source, now);
      yield* inSteps(bits, (some) => rows.addMany(some));
    }
    store.evaluatedAt = Math.max(store.evaluatedAt, now);
    yield* adopt(audience.id, rows, inputs);
  } finally {
    rows.dispose();
  }
}

function* inSteps(bits: Bitset, visit: (rows: Uint32Array) => void): Generator<void, void> {
  const rows = new Uint32Array(STEP_WORDS * WORD_BITS);
  for (let word = 0; word < bits.length; word += STEP_WORDS) {
    let count = 0;
    forEachRow(bits.subarray(word, word + STEP_WORDS), (row) => {
      rows[count++] = word * WORD_BITS + row;
    });
    if (count > 0) visit(rows.subarray(0, count));
    yield;
  }
}

function* setTimers(
  { compiled, readsChangingField }: PlannedAudience,
  { store, now, columnOf, columnTimers }: BulkInputs,
): Generator<void, void> {
  if (!compiled.hasRelativeDate && !readsChangingField) return;

  let current = 0;
  const subject: Subject = {
    field: (name, key) => columnOf(name, key)?.get(current),
    isMember: () => false,
  };
  yield* inSteps(store.sets.bitsOf(EVERYONE_ID), (rows) => {
    for (current of rows) {
      const ofFields = readsChangingField ? columnTimers.get(current) : NEVER;
      const time = Math.min(ofFields, compiled.nextChange(subject, now) ?? NEVER);
      if (time < store.timers.get(current)) store.setTimer(current, time);
    }
  });
}

function* adopt(id: string, rows: RoaringBitmap32, inputs: BulkInputs): Generator<void, void> {
  const { store, touched } = inputs;
  const members = store.sets.of(id);

  if (!inputs.isWatched(id)) {
    for (const row of touched) {
      if (members.has(row)) rows.add(row);
      else rows.delete(row);
    }
    store.setMembers(id, rows);
    return;
  }

  // Each change is saved in the same commit as what the watchers made of it, so a crash loses none.
  const difference = RoaringBitmap32.xor(rows, members);
  const changed = difference.toUint32Array();
  difference.dispose();

  for (const [index, row] of changed.entries()) {
    const entered = rows.has(row);
    if (!touched.has(row) && store.setMember(id, row, entered)) inputs.moved(id, row, entered);
    if (index % STEP_CHANGES === 0) yield;
  }
}
