// What one event of the log adds to a person's facts.

import type { Activity } from '../activity/activity.ts';
import { LISTS } from '../audience/fixed-list.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { recordEndedSubscription } from '../channel/push-subscriptions.ts';
import type { Limits } from '../common/limits.ts';
import { eachInSteps } from '../common/steps.ts';
import type { Instant } from '../common/time.ts';
import { isDecision, isEvent } from '../log/events.ts';
import { activityKey, deliveryOwner } from '../log/streams.ts';
import { pruneCart } from './cart-steps.ts';
import { type Cells, combine, ledger, max, type Recorder } from './cells.ts';
import { computationsIn, type KeptField } from './computed/computation.ts';
import { recordConvert, recordDelivery, recordWithholding } from './deliveries.ts';
import { Tally } from './did/tally.ts';
import { recordComputed, recordStatement, type Statement, statementOf } from './fold.ts';
import type { recordHabits } from './habits.ts';
import { recordDraw } from './holdout.ts';
import type { Profile } from './profile.ts';
import { isBystanderAt, standingOf } from './standing.ts';

/** An event of an activity stream or a delivery stream. */
export interface PersonEvent {
  readonly type: string;
  readonly data: object;
  readonly stream: string;
  readonly position: string;
  readonly metadata: { readonly at: Instant; readonly subject?: string };
}

export type ActivityEvent = PersonEvent & { readonly data: Activity };

export interface Folding {
  readonly valuesMax: number;
  readonly computations: readonly KeptField[];
  /** Alters what is believed of each activity. */
  readonly reword?: (statement: Statement) => Statement;
}

export function foldingOf(catalog: Catalog, limits: Limits): Folding {
  return { valuesMax: limits.setValues, computations: [...computationsIn(catalog).values()] };
}

export function recordEvent(
  event: PersonEvent,
  profile: Profile,
  folding: Folding,
  record: Recorder = (name, cell) => combine(profile.facts, name, cell, folding.valuesMax),
  takeHabits?: typeof recordHabits,
): void {
  const { facts } = profile;
  if (!isEvent(event, 'ActivityRecorded')) {
    recordDeliveryEvent(event, profile, record);
    for (const tally of talliesAmong(folding.computations)) {
      tally.recordDelivery(event, record);
      tally.prune(facts);
    }
    return;
  }

  const believed = statementIn(event, profile);
  const statement = folding.reword?.(believed) ?? believed;
  recordStatement(statement, record, takeHabits);
  if (statement.activity.type === 'purchase') pruneCart(facts, statement.cartId);
  for (const computation of folding.computations) {
    recordComputed(statement, computation, record);
    computation.prune(facts);
  }
}

export function talliesAmong(computations: Iterable<KeptField>): Tally[] {
  return [...computations].filter((each) => each instanceof Tally);
}

/** What is believed of one of a person's activities. */
export function statementIn(
  { data, stream, position }: ActivityEvent,
  profile: Profile,
): Statement {
  const standing = standingOf(profile, data, { key: activityKey(stream), position });
  return statementOf(data, position, standing, profile.facts);
}

/** What an event of a delivery stream says about its person. */
export function recordDeliveryEvent(event: PersonEvent, profile: Profile, record: Recorder): void {
  const { at } = event.metadata;
  // A stranger could try cookies until one is held out, and then name the person.
  if (isDecision(event) && !isBystanderAt(profile, event.data.browser)) {
    recordDraw(
      event.data,
      deliveryOwner(event.stream) ?? '',
      { at, order: event.position },
      record,
    );
  }
  if (isEvent(event, 'ExperienceDelivered')) recordDelivery(event.data, at, record);
  else if (isEvent(event, 'ExperienceWithheld')) recordWithholding(event.data, at, record);
  else if (isEvent(event, 'OutcomeRecorded')) recordConvert(event.data, at, record);
  else if (isEvent(event, 'AddedToList')) record(LISTS, ledger(event.data.listId, max(1, at)));
  else if (isEvent(event, 'PushSubscriptionEnded')) {
    recordEndedSubscription(event.data.endpoint, at, record);
  }
}

/** The cells of computed fields alone, for a formula that is newer than the events. */
export function* computedFacts(
  profile: Profile,
  events: readonly PersonEvent[],
  { valuesMax, computations }: Folding,
  facts: Cells = new Map(),
): Generator<void, Cells> {
  const record: Recorder = (name, cell) => combine(facts, name, cell, valuesMax);

  yield* eachInSteps(events, (event) => {
    const statement = isEvent(event, 'ActivityRecorded') && statementIn(event, profile);
    for (const computation of computations) {
      if (statement) recordComputed(statement, computation, record);
      if (computation instanceof Tally) computation.recordDelivery(event, record);
    }
  });
  for (const computation of computations) computation.prune(facts);
  return facts;
}
