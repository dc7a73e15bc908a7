import { HOUR_MS, type Instant } from '../../domain/common/time.ts';
import type { Delivery, Outcome } from '../../domain/decision/events.ts';
import { rateOf } from '../../domain/decision/learning.ts';
import {
  type DecisionRecord,
  messageKindOf,
  withEntry,
  withOutcome,
} from '../../domain/decision/record.ts';
import { isDecision, isEvent } from '../../domain/log/events.ts';
import { deliveryOwner } from '../../domain/log/streams.ts';
import { hasDecisions } from '../../domain/profile/deliveries.ts';
import { ORDERS } from '../../domain/profile/orders.ts';
import { placedOrdersIn } from '../../domain/profile/placed-orders.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { creditOrders } from '../../domain/results/credit.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import type { Projection } from '../projection.ts';
import { BounceTable } from './bounce-table.ts';
import { DecisionTable } from './decision-table.ts';
import { Tallies } from './tallies.ts';

const RECENT_MS = 6 * HOUR_MS;
const MOVES_CREDIT: readonly Outcome['outcome'][] = ['click', 'bounce', 'block'];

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
  readonly bounces: BounceTable;
  readonly tallies: Tallies;
  /** Profiles with decisions that a merge or a split has changed. */
  readonly regrouped = new Listeners<Profile>();

  constructor(
    database: ReadDatabase,
    private readonly profiles: ProfileProjection,
  ) {
    this.records = new DecisionTable(database);
    this.bounces = new BounceTable(database);
    this.tallies = new Tallies(database);

    profiles.changes.add((changes) => {
      for (const { profile, inputs, isRemoved } of changes) {
        if (isRemoved || !hasDecisions(profile.facts)) continue;
        if (!inputs || inputs.has(ORDERS)) this.credit(profile);
        if (inputs) continue;
        this.records.assign(profile);
        this.regrouped.emit(profile);
      }
    });
  }

  apply(event: StoredEvent): void {
    if (isDecision(event)) {
      this.add(event, event.data);
    } else if (isEvent(event, 'OutcomeRecorded')) {
      this.addOutcome(event, event.data);
    } else if (isEvent(event, 'ConversionObserved')) {
      this.amend(event.data.decisionId, (held) => withEntry(held, event.data));
    } else if (isEvent(event, 'ProfileErased')) {
      for (const record of this.records.erase(event.data)) this.tallies.count(record, -1);
      this.bounces.erase(event.data);
    }
  }

  /** What happened in the six hours up to `now`. */
  recent(experienceId: string, now: Instant): Metrics {
    const counts = this.records.countAfter(experienceId, now - RECENT_MS);
    const conversionRate = rateOf({ trials: counts.impressions, wins: counts.conversions });
    return { ...counts, conversionRate };
  }

  private add(event: StoredEvent, delivery: Delivery): void {
    const owner = deliveryOwner(event.stream) ?? '';
    const profile = this.profiles.ownerOf(event);
    if (!profile) return;

    const record: DecisionRecord = {
      id: delivery.decisionId,
      owner,
      revision: event.revision,
      position: event.position,
      person: profile.row,
      experienceId: delivery.experienceId,
      stageId: delivery.stageId ?? null,
      campaignId: delivery.campaignId ?? null,
      cohort: delivery.cohort ?? null,
      at: event.metadata.at,
      withheld: event.type === 'ExperienceWithheld' ? 1 : 0,
      kind: messageKindOf(delivery),
      outcomes: 0,
      convertedAt: null,
      statedValue: null,
      enteredAt: null,
      orderValue: null,
      orderCurrency: null,
      orderId: null,
      clicks: [],
      credits: [],
    };
    if (this.records.insert(record)) this.tallies.count(record, 1);
    // While this model catches up, the profile already has the orders that came later.
    const lastOrderedAt = profile.facts.get(ORDERS)?.at ?? Number.NEGATIVE_INFINITY;
    if (record.kind === 'marketing' && lastOrderedAt >= record.at) this.credit(profile);
  }

  private addOutcome(event: StoredEvent, added: Outcome): void {
    const logged = { at: event.metadata.at, position: event.position };
    const record = this.amend(added.decisionId, (held) => withOutcome(held, added, logged));
    if (record?.kind === null || !MOVES_CREDIT.includes(added.outcome)) return;

    const profile = this.profiles.ownerOf(event);
    if (record && profile?.facts.has(ORDERS)) this.credit(profile);
    if (!record && profile && added.outcome === 'bounce') {
      this.bounces.insert(added, deliveryOwner(event.stream) ?? '', logged.at);
    }
  }

  private credit(profile: Profile): void {
    const messages = this.records.messagesTo(profile);
    if (messages.length === 0) return;

    const credits = creditOrders(messages, placedOrdersIn(profile.facts));
    for (const { id, credits: held } of messages) {
      if (held.length > 0 || credits.has(id)) this.records.setCredits(id, credits.get(id) ?? []);
    }
  }

  private amend(id: string, change: (held: DecisionRecord) => DecisionRecord) {
    const held = this.records.get(id);
    if (!held) return undefined;

    const record = change(held);
    this.records.update(record);
    this.tallies.count(held, -1);
    this.tallies.count(record, 1);
    return record;
  }
}
