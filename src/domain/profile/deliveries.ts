import type { Instant } from '../common/time.ts';
import type { Delivery, Outcome } from '../decision/events.ts';
import { type Cells, entriesIn, ledger, numberIn, type Recorder, recent, sum } from './cells.ts';

/** A ledger of counts by experience id. */
export const DELIVERED = 'delivered';
/** A ledger of recorded conversions by stage id. */
export const CONVERTED = 'converted';
/** A ledger of the stages and journeys that a holdout kept from the person. */
const WITHHELD = 'withheld';
/** For each scope, the count ever and the counts at each recent moment. */
const EXPOSURE = 'exposure';

/** What a cap counts over. */
export type Scope = `${'experience' | 'campaign' | 'channel'}:${string}`;

/** Stands, among the cells that changed, for one experience's entry in `DELIVERED`. */
export function deliveredInput(experienceId: string): string {
  return `${DELIVERED}:${experienceId}`;
}

export function recordDelivery(delivery: Delivery, at: Instant, record: Recorder): void {
  record(DELIVERED, ledger(delivery.experienceId, sum(1, at)));
  if (delivery.isTransactional) return;

  const scopes: Scope[] = [`channel:${delivery.channel}`];
  if (!delivery.isOnDemand) scopes.push(`experience:${delivery.experienceId}`);
  if (delivery.campaignId) scopes.push(`campaign:${delivery.campaignId}`);
  for (const scope of scopes) {
    record(EXPOSURE, ledger(scope, ledger('ever', sum(1, at))));
    record(EXPOSURE, ledger(scope, ledger('times', recent(String(at), sum(1, at)))));
  }
}

export function recordWithholding(delivery: Delivery, at: Instant, record: Recorder): void {
  const id = delivery.stageId ?? delivery.campaignId;
  if (id) record(WITHHELD, ledger(id, sum(1, at)));
}

export function recordConvert({ outcome, stageId }: Outcome, at: Instant, record: Recorder): void {
  if (outcome === 'convert' && stageId) record(CONVERTED, ledger(stageId, sum(1, at)));
}

export function wasWithheld(facts: Cells, stageId: string): boolean {
  return entriesIn(facts.get(WITHHELD)).has(stageId);
}

/** Whether anything was ever delivered to the person, or withheld from them. */
export function hasDecisions(facts: Cells): boolean {
  return facts.has(DELIVERED) || facts.has(WITHHELD);
}

/** Deliveries in a scope after a moment, or ever. Any whose time is no longer kept may count too. */
export function exposureCount(facts: Cells, scope: Scope, after?: Instant): number {
  const exposure = entriesIn(entriesIn(facts.get(EXPOSURE)).get(scope));
  const ever = numberIn(exposure.get('ever')) ?? 0;
  if (after === undefined) return ever;

  let count = 0;
  let reachesBack = false;
  for (const cell of entriesIn(exposure.get('times')).values()) {
    if (cell.at > after) count += numberIn(cell) ?? 0;
    else reachesBack = true;
  }
  return reachesBack ? count : ever;
}

/** The time of each recent delivery in a scope, in no set order. */
export function exposureTimes(facts: Cells, scope: Scope): Instant[] {
  const times = entriesIn(entriesIn(entriesIn(facts.get(EXPOSURE)).get(scope)).get('times'));
  return [...times.values()].flatMap((cell) => Array<Instant>(numberIn(cell) ?? 0).fill(cell.at));
}
