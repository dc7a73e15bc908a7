import type { Activity } from '../../domain/activity/activity.ts';
import { answersIn, isConsentChannel } from '../../domain/activity/answers.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { limitExceeded } from '../../domain/common/refusal.ts';
import { traitsSetBy } from '../../domain/profile/fold.ts';
import { type FieldRegistry, isCustomField } from '../../projections/profiles/field-registry.ts';

/** Holds one batch of events to the limits on distinct fields. */
export class FieldBudget {
  /** The fields that this batch creates, and whether an untrusted event does. */
  private readonly added = new Map<string, boolean>();

  /** `inFlight` is the batches that are under way, whose fields the registry may yet lack. */
  constructor(
    private readonly registry: FieldRegistry,
    private readonly limits: Limits,
    private readonly inFlight: ReadonlySet<FieldBudget>,
  ) {}

  /** Refuses an event whose new fields do not fit. */
  spend(activity: Activity): void {
    if (!activity.attributes.profile) return;
    const { seen } = this.registry;
    const unseen = [...traitsSetBy(activity).keys(), ...this.newConsentFields(activity)].filter(
      (name) => isCustomField(name) && !seen.has(name) && !this.added.has(name),
    );
    if (unseen.length === 0) return;

    const existing = this.existingFields();
    const names = unseen.filter((name) => !existing.has(name));
    const refuseOver = (limit: 'fields' | 'untrustedFields', used: number, what: string) => {
      if (names.length === 0 || used + names.length <= this.limits[limit]) return;
      const message = `The new field "${names.at(-1)}" is over the limit of ${this.limits[limit]} ${what}.`;
      throw limitExceeded(limit, message);
    };

    refuseOver('fields', existing.size, 'fields');
    if (activity.untrusted) {
      const used = [...existing.values()].filter(Boolean).length;
      refuseOver('untrustedFields', used, 'fields that public keys may create');
    }
    for (const name of unseen) this.added.set(name, activity.untrusted === true);
  }

  /** A key under `consent` that is no channel or topic is kept, and so counts as a field. */
  private newConsentFields({ attributes }: Activity): string[] {
    return [...answersIn(attributes).keys()]
      .filter((key) => !isConsentChannel(key) && !this.registry.consentKeys.has(key))
      .map((key) => `consent.${key}`)
      .filter((name) => !this.registry.topics().has(name));
  }

  private existingFields(): Map<string, boolean> {
    const fields = new Map([...this.inFlight, this].flatMap(({ added }) => [...added]));
    for (const [name, { untrusted }] of this.registry.seen) {
      if (isCustomField(name)) fields.set(name, untrusted === true);
    }
    for (const [key, { untrusted }] of this.registry.consentKeys) {
      const name = `consent.${key}`;
      if (!this.registry.topics().has(name)) fields.set(name, untrusted === true);
    }
    return fields;
  }
}
