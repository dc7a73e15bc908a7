import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { Instant } from '../../domain/common/time.ts';
import { HOLDOUT } from '../../domain/decision/eligibility.ts';
import { type Delivery, isOutcome, type OutcomeKind } from '../../domain/decision/events.ts';
import { reasonsForWin } from '../../domain/decision/reasons.ts';
import { journeyOf } from '../../domain/journey/ownership.ts';
import { HELD_OUT } from '../../domain/journey/run/sending.ts';
import { isDecision, isEvent } from '../../domain/log/events.ts';
import { deliveryStream } from '../../domain/log/streams.ts';
import { fromUnits } from '../../domain/profile/money.ts';
import { conversionTimeOf, earningsOf } from '../../domain/results/revenue.ts';
import { Plan } from '../../projections/membership/plan.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { Caller } from '../access/permissions.ts';
import { revenueSource } from '../results/revenue.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { withGrounds } from './grounds.ts';
import { findRecord } from './outcomes.ts';

type Deps = Basics & Uses<'store'> & Reads<'catalog' | 'decisions' | 'profiles' | 'runner'>;

export interface PastOutcome {
  readonly outcome: OutcomeKind;
  readonly at: Instant;
  readonly value?: number;
}

export interface PastDecision extends Delivery {
  /** As it was when the decision was made. */
  readonly catalog: Catalog;
  readonly profileId: string;
  readonly at: Instant;
  readonly actor: string;
  readonly withheld: boolean;
  readonly reasons: readonly string[];
  readonly outcomes: readonly PastOutcome[];
  readonly convertedAt: Instant | null;
  readonly revenue: number;
}

/** A decision with what was recorded of why it was made. There is none once its person is erased. */
export async function lookUpDecision(
  app: Deps,
  caller: Caller,
  id: string,
): Promise<PastDecision | undefined> {
  app.authorize(caller, 'seePeople');
  const record = await findRecord(app, id);
  if (!record) return undefined;

  const { owner, revision, at } = record;
  const limit = record.outcomes === 0 ? 1 : undefined;
  const [event, ...later] = await app.store.readStream(deliveryStream(owner), revision, limit);
  if (!event || !isDecision(event)) return undefined;

  const { why } = event.data;
  const { catalog: history } = app.models;
  const catalog = why ? history.before(why.configRevision + 1) : history.asOf(at);
  const withheld = record.withheld === 1;
  const holdout = journeyOf(catalog, record.experienceId) ? HELD_OUT : HOLDOUT;
  const source = revenueSource(app);
  const plan = new Plan(catalog, app.limits.setValues, history.thresholds);
  const delivery = withGrounds(event.data, plan, event.metadata.at);

  return {
    ...delivery,
    catalog,
    profileId: app.models.profiles.people.profile(record.person)?.id ?? owner,
    at,
    actor: event.metadata.actor,
    withheld,
    reasons: [...(withheld ? [holdout.reason] : []), ...reasonsForWin(catalog, delivery)],
    outcomes: outcomesAmong(later, id),
    convertedAt: conversionTimeOf(record, source),
    revenue: fromUnits(earningsOf(record, source).revenue.total(source.settings)),
  };
}

/** The first of each kind. */
function outcomesAmong(events: readonly StoredEvent[], decisionId: string): PastOutcome[] {
  const firsts = new Map<OutcomeKind, PastOutcome>();
  for (const event of events) {
    if (!isEvent(event, 'OutcomeRecorded') || event.data.decisionId !== decisionId) continue;
    const { outcome, value } = event.data;
    if (isOutcome(outcome) && !firsts.has(outcome)) {
      firsts.set(outcome, { outcome, value, at: event.metadata.at });
    }
  }
  return [...firsts.values()];
}
