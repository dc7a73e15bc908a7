import { HOUR_MS, type Instant } from '../../domain/common/time.ts';
import type { Delivery } from '../../domain/decision/events.ts';
import { rateOf } from '../../domain/decision/learning.ts';
import {
  type DecisionRecord,
  revenueOf,
  withEntry,
  withOutcome,
} from '../../domain/decision/record.ts';
import { isDecision, isEvent } from '../../domain/log/events.ts';
import { deliveryOwner } from '../../domain/log/streams.ts';
import { hasDecisions } from '../../domain/profile/deliveries.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { Sums } from '../../domain/profile/sums.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import type { Projection } from '../projection.ts';
import { DecisionTable } from './decision-table.ts';
import { Tallies } from './tallies.ts';

const RECENT_MS = 6 * HOUR_MS;

export interface Metrics {
  readonly impressions: number;
  readonly conversions: number;
  readonly conversionRate: number;
}

/**
 * Every decision and what came of it. An erasure deletes the person's streams, so a rebuild never
 * sees their decisions; taking them out of every count here keeps the two equal.
 */
export class DecisionProjection implements Projection {
  readonly records: DecisionTable;
  readonly tallies: Tallies;
  /** Profiles with decisions that a merge or a split has changed. */
  readonly regrouped = new Listeners<Profile>();

  constructor(
    database: ReadDatabase,
    private readonly profiles: ProfileProjection,
  ) {
    this.records = new DecisionTable(database);
    this.tallies = new Tallies(database);

    profiles.changes.add((changes) => {
      for (const { profile, inputs, isRemoved } of changes) {
        if (inputs || isRemoved || !hasDecisions(profile.facts)) continue;
        this.records.assign(profile);
        this.regrouped.emit(profile);
      }
    });
  }

  apply(event: StoredEvent): void {
    if (isDecision(event)) {
      this.add(event, event.data);
    } else if (isEvent(event, 'OutcomeRecorded')) {
      this.amend(event.data.decisionId, (held) => withOutcome(held, event.data, event.metadata.at));
    } else if (isEvent(event, 'ConversionObserved')) {
      this.amend(event.data.decisionId, (held) => withEntry(held, event.data));
    } else if (isEvent(event, 'ProfileErased')) {
      for (const record of this.records.erase(event.data)) this.tallies.count(record, -1);
    }
  }

  /** What happened in the six hours up to `now`. */
  recent(experienceId: string, now: Instant): Metrics {
    const counts = this.records.countAfter(experienceId, now - RECENT_MS);
    const conversionRate = rateOf({ trials: counts.impressions, wins: counts.conversions });
    return { ...counts, conversionRate };
  }

  revenueOf(record: DecisionRecord): Sums {
    return revenueOf(record, () => this.profiles.people.peek(record.person)?.facts);
  }

  private add(event: StoredEvent, delivery: Delivery): void {
    const owner = deliveryOwner(event.stream) ?? '';
    const profile = this.profiles.ownerOf(event);
    if (!profile) return;

    const record: DecisionRecord = {
      id: delivery.decisionId,
      owner,
      revision: event.revision,
      person: profile.row,
      experienceId: delivery.experienceId,
      stageId: delivery.stageId ?? null,
      campaignId: delivery.campaignId ?? null,
      cohort: delivery.cohort ?? null,
      at: event.metadata.at,
      withheld: event.type === 'ExperienceWithheld' ? 1 : 0,
      outcomes: 0,
      convertedAt: null,
      statedValue: null,
      enteredAt: null,
      orderValue: null,
      orderCurrency: null,
      orderId: null,
    };
    if (this.records.insert(record)) this.tallies.count(record, 1);
  }

  private amend(id: string, change: (held: DecisionRecord) => DecisionRecord): void {
    const held = this.records.get(id);
    if (!held) return;

    const record = change(held);
    this.records.update(record);
    this.tallies.count(held, -1);
    this.tallies.count(record, 1);
  }
}
