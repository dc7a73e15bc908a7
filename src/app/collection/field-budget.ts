import type { Activity } from '../../domain/activity/activity.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { limitExceeded } from '../../domain/common/refusal.ts';
import { traitsSetBy } from '../../domain/profile/fold.ts';
import { type FieldRegistry, isCustomField } from '../../projections/profiles/field-registry.ts';

/** Holds one batch of events to the limits on distinct fields. */
export class FieldBudget {
  private readonly added = new Set<string>();

  constructor(
    private readonly registry: FieldRegistry,
    private readonly limits: Limits,
  ) {}

  /** Refuses an event whose new fields do not fit. */
  spend(activity: Activity): void {
    if (!activity.attributes.profile) return;
    const { seen } = this.registry;
    const names = [...traitsSetBy(activity).keys()].filter(
      (name) => isCustomField(name) && !seen.has(name) && !this.added.has(name),
    );
    if (names.length === 0) return;

    const existing = [...seen].filter(([name]) => isCustomField(name));
    const refuseOver = (limit: 'fields' | 'untrustedFields', used: number, what: string) => {
      if (used + this.added.size + names.length <= this.limits[limit]) return;
      const message = `The new field "${names.at(-1)}" is over the limit of ${this.limits[limit]} ${what}.`;
      throw limitExceeded(limit, message);
    };

    refuseOver('fields', existing.length, 'fields');
    if (activity.untrusted) {
      const used = existing.filter(([, field]) => field.untrusted).length;
      refuseOver('untrustedFields', used, 'fields that public keys may create');
    }
    for (const name of names) this.added.add(name);
  }
}
