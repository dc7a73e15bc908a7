import type { RoaringBitmap32 } from 'roaring-wasm';
import type { MemberSets } from './member-sets.ts';
import type { PlannedAudience } from './plan.ts';
import { combineSets, combineTests, type RowTest } from './set-algebra.ts';

interface Answer {
  readonly rows: RoaringBitmap32;
  /** What it was worked out from. */
  basis: string;
}

/**
 * The generated segments whose members are not kept. They follow from other audiences by set
 * algebra, so they cost nothing until someone asks.
 */
export class ImpliedSets {
  private audiences = new Map<string, PlannedAudience>();
  private readonly answers = new Map<string, Answer>();
  private readonly tests = new Map<string, RowTest>();

  constructor(
    private readonly kept: MemberSets,
    private readonly exists: (audienceId: string) => boolean,
  ) {}

  get(audienceId: string): PlannedAudience | undefined {
    return this.audiences.get(audienceId);
  }

  /** The members of any audience, implied or kept, as they are at this moment. */
  readonly of = (audienceId: string): RoaringBitmap32 => {
    const audience = this.audiences.get(audienceId);
    if (!audience) return this.kept.of(audienceId);
    if (audience.rule.type === 'audience') return this.of(audience.rule.id);

    const basis = `${this.kept.version} ${audience.fingerprint}`;
    const known = this.answers.get(audienceId);
    if (known?.basis === basis) return known.rows;

    const rows = combineSets(audience.rule, this.of);
    if (!known) {
      this.answers.set(audienceId, { rows, basis });
      return rows;
    }
    // In place, since whoever asked before may not be done with it.
    known.rows.overwrite(rows);
    known.basis = basis;
    rows.dispose();
    return known.rows;
  };

  /** The same for one row at a time. A decision asks about a hundred, so each is looked up once. */
  readonly testOf = (audienceId: string): RowTest => {
    const test = this.tests.get(audienceId) ?? this.compileTest(audienceId);
    this.tests.set(audienceId, test);
    return test;
  };

  /** For a segment that is kept from now on. */
  delete(audienceId: string): void {
    this.audiences.delete(audienceId);
    this.tests.clear();
  }

  replaceAll(audiences: Map<string, PlannedAudience>): void {
    this.audiences = audiences;
    this.tests.clear();
    for (const [id, { rows }] of this.answers) {
      if (audiences.has(id)) continue;
      rows.dispose();
      this.answers.delete(id);
    }
  }

  private compileTest(audienceId: string): RowTest {
    const audience = this.audiences.get(audienceId);
    if (audience) return combineTests(audience.rule, this.testOf);
    if (!this.exists(audienceId)) return () => false;
    const rows = this.kept.own(audienceId);
    return (row) => rows.has(row);
  }
}
