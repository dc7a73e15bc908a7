import type { Instant } from '../common/time.ts';
import { type Cells, entriesIn, ledger, numberIn, type Recorder, sum, table } from './cells.ts';

/** The data of `ExperienceDelivered`. It is stored, so its shape only grows. */
export interface Delivery {
  readonly decisionId: string;
  readonly experienceId: string;
  readonly stageId?: string;
  readonly campaignId?: string;
  readonly channel: string;
}

/** A ledger of counts by experience id. */
export const DELIVERED = 'delivered';
/** For each scope, the count ever and the counts at each recent moment. */
const EXPOSURE = 'exposure';

/** What a cap counts over. */
export type Scope = `${'experience' | 'campaign' | 'channel'}:${string}`;

export function recordDelivery(delivery: Delivery, at: Instant, record: Recorder): void {
  record(DELIVERED, ledger(delivery.experienceId, sum(1, at)));

  const scopes: Scope[] = [`experience:${delivery.experienceId}`, `channel:${delivery.channel}`];
  if (delivery.campaignId) scopes.push(`campaign:${delivery.campaignId}`);
  for (const scope of scopes) {
    record(EXPOSURE, ledger(scope, ledger('ever', sum(1, at))));
    record(EXPOSURE, ledger(scope, ledger('times', table(String(at), sum(1, at)))));
  }
}

/** Deliveries in a scope after a moment, or ever. */
export function exposureCount(facts: Cells, scope: Scope, after?: Instant): number {
  const exposure = entriesIn(entriesIn(facts.get(EXPOSURE)).get(scope));
  if (after === undefined) return numberIn(exposure.get('ever')) ?? 0;

  let count = 0;
  for (const cell of entriesIn(exposure.get('times')).values()) {
    if (cell.at > after) count += numberIn(cell) ?? 0;
  }
  return count;
}
