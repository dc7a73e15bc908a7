import { type Instant, NEVER } from '../../domain/common/time.ts';
import type { Subject } from '../../domain/rules/rule.ts';
import type { MemberStore } from './member-store.ts';
import type { PlannedAudience } from './plan.ts';
import type { RowFields } from './row-reader.ts';

/** Brings one person's memberships up to date, an audience at a time and in the plan's order. */
export class RowEvaluation implements Subject {
  readonly field: Subject['field'];

  /** `timer` is for the audiences that it leaves out. */
  constructor(
    private readonly store: MemberStore,
    readonly fields: RowFields,
    readonly now: Instant,
    private timer: Instant,
  ) {
    this.field = fields.field;
  }

  isMember(audienceId: string): boolean {
    return this.store.sets.of(audienceId).has(this.fields.row);
  }

  /** Answers whether the person entered or left. */
  update({ id, compiled, readsChangingField }: PlannedAudience): boolean {
    const { fields, now } = this;
    const fieldChange = readsChangingField ? fields.nextChange() : undefined;
    const ruleChange = compiled.nextChange(this, now);
    this.timer = Math.min(this.timer, ruleChange ?? NEVER, fieldChange ?? NEVER);
    return this.store.setMember(id, fields.row, compiled.matches(this, now));
  }

  finish(): void {
    const { store } = this;
    store.setTimer(this.fields.row, this.timer);
    store.evaluatedAt = Math.max(store.evaluatedAt, this.now);
  }
}
