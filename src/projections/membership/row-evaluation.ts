import type { FieldValue } from '../../domain/common/field.ts';
import { type Instant, NEVER } from '../../domain/common/time.ts';
import type { ProfileView } from '../../domain/profile/view.ts';
import type { Subject } from '../../domain/rules/rule.ts';
import type { MemberStore } from './member-store.ts';
import type { PlannedAudience } from './plan.ts';

/** Brings one person's memberships up to date, an audience at a time and in the plan's order. */
export class RowEvaluation implements Subject {
  readonly row: number;
  private hasReadChangingField = false;

  /** `timer` is for the audiences that it leaves out. */
  constructor(
    private readonly store: MemberStore,
    readonly view: ProfileView,
    private timer: Instant,
    /** Then it is in no audience yet. */
    private readonly isNewRow = false,
  ) {
    this.row = view.profile.row;
  }

  field(name: string, key?: string): FieldValue | undefined {
    return this.view.field(name, key);
  }

  isMember(audienceId: string): boolean {
    return this.store.sets.of(audienceId).has(this.row);
  }

  /** Answers whether the person entered or left. */
  update({ id, compiled, readsChangingField }: PlannedAudience): boolean {
    const { now } = this.view;
    this.hasReadChangingField ||= readsChangingField;
    if (compiled.hasRelativeDate) {
      this.timer = Math.min(this.timer, compiled.nextChange(this, now) ?? NEVER);
    }
    const isMember = compiled.matches(this, now);
    return (isMember || !this.isNewRow) && this.store.setMember(id, this.row, isMember);
  }

  finish(): void {
    const { store, view } = this;
    const fieldChange = this.hasReadChangingField ? view.nextChange() : undefined;
    store.setTimer(this.row, Math.min(this.timer, fieldChange ?? NEVER));
    store.evaluatedAt = Math.max(store.evaluatedAt, view.now);
  }
}
