import { valueAt } from '../../domain/activity/activity.ts';
import { identifiersOf } from '../../domain/activity/identifiers.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { firstHolderOf } from '../../domain/identity/graph.ts';
import { consentStatedIn, isAllowed, joinConsent } from '../../domain/profile/consent.ts';
import { consentOf } from '../../domain/profile/profile.ts';
import { counted } from '../../files/summary.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { asImported } from './earlier-rows.ts';

type Deps = Basics & Uses<'keyOf'> & Reads<'profiles'>;

/** Counts the people whose yes to email in a file is too old, or undated, to lift their opt-out. */
export class StandingOptOuts {
  private readonly rows = new Set<number>();

  constructor(
    private readonly app: Deps,
    private readonly caller: Caller,
  ) {}

  note(events: readonly JsonObject[]): void {
    const { app } = this;
    // A key that may not read is not told who has opted out.
    if (this.caller.role === 'INGEST') return;

    for (const event of events) {
      const row = valueAt(event, 'profile', 'consent', 'email') === true && asImported(app, event);
      if (!row) continue;
      const profile = firstHolderOf(app.models.profiles.people, identifiersOf(row, app.keyOf));
      if (!profile) continue;

      const consent = joinConsent([consentOf(profile), consentStatedIn(row)]);
      if (isAllowed(consent, 'email') === false) this.rows.add(profile.row);
      else this.rows.delete(profile.row);
    }
  }

  /** One sentence, or none. */
  inWords(): string[] {
    if (this.rows.size === 0) return [];
    return [
      `The yes to email changes nothing for ${counted(this.rows.size, 'person', 'people')} who opted out or bounced. Only a yes with a later date lifts that.`,
    ];
  }
}
