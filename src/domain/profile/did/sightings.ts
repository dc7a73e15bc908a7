// The times of one person's events that an `EventPick` picks, in cells that combine in any order.
import { type Activity, hasKnownTime } from '../../activity/activity.ts';
import type { Instant } from '../../common/time.ts';
import { isMatch } from '../../journey/event-match.ts';
import { isEvent } from '../../log/events.ts';
import { OPEN_RUN, RUN } from '../../rules/did/senders.ts';
import type { EventPick } from '../../rules/rule.ts';
import { type Cells, entriesIn, ledger, max, numberIn, type Recorder } from '../cells.ts';
import { countedParts, partKeyOf } from '../computed/parts.ts';
import { DELIVERED } from '../deliveries.ts';
import { isCancellation, orderIdOf } from '../orders.ts';

/** Stands for the time of an event that has none. Nothing is later, so nothing follows it. */
export const UNDATED = Number.POSITIVE_INFINITY;

/** Marks what an entry's time is: unknown, its own, or that at which its order was placed. */
const [NO_TIME, OWN_TIME, ORDER_TIME] = [0, 1, 2];

export interface DeliveryStreamEvent {
  readonly type: string;
  readonly data: object;
  readonly position: string;
  readonly metadata: { readonly at: Instant; readonly subject?: string };
}

export class Sightings {
  /** The events of numbered orders, which may yet be cancelled or turn out to be older. */
  private readonly ordersCell: string;
  /** The runs that have ended, until their starts are seen. */
  private readonly endsCell: string;

  /** `experienceIds` are the messages of the pick's sender, if it has one. */
  constructor(
    private readonly cell: string,
    private readonly pick: EventPick,
    private readonly experienceIds: readonly string[],
  ) {
    this.ordersCell = `${cell}?`;
    this.endsCell = `${cell}!`;
  }

  recordActivity(activity: Activity, position: string, record: Recorder): void {
    if (this.pick.of || !isMatch(this.pick, activity)) return;
    const isPurchase = activity.type === 'purchase';
    if (isPurchase && isCancellation(activity)) return;

    const { time } = activity;
    const mark = hasKnownTime(activity) ? OWN_TIME : NO_TIME;
    const part = partKeyOf(activity);
    if (part === undefined) {
      record(this.cell, ledger(position, max(mark, time)));
      return;
    }

    const id = JSON.stringify(isPurchase ? [orderIdOf(activity)] : [orderIdOf(activity), time]);
    record(this.ordersCell, ledger(part, ledger(id, max(isPurchase ? ORDER_TIME : mark, time))));
  }

  recordDelivery(event: DeliveryStreamEvent, record: Recorder): void {
    const { event: name, of } = this.pick;
    if (!of) return;
    const { at, subject } = event.metadata;
    const note = (cell: string, id: string, time = at) =>
      record(cell, ledger(id, max(OWN_TIME, time)));

    if (isEvent(event, 'RunStarted')) {
      const isAsked = name === RUN || name === OPEN_RUN;
      if (isAsked && event.data.journeyId === of.id) note(this.cell, event.data.runId);
    } else if (isEvent(event, 'RunEnded')) {
      if (name === OPEN_RUN && subject === of.id) note(this.endsCell, event.data.runId);
    } else if (isEvent(event, 'ExperienceDelivered')) {
      const isAsked = name === 'delivered' && this.experienceIds.includes(event.data.experienceId);
      if (isAsked) note(this.cell, event.position);
    } else if (isEvent(event, 'OutcomeRecorded')) {
      const { outcome, experienceId, time } = event.data;
      const isAsked = outcome === name && this.experienceIds.includes(experienceId);
      if (isAsked) note(this.cell, event.position, time);
    }
  }

  /** Whether the person's other facts leave room for such an event. It can only say no for sure. */
  mayExistIn(facts: Cells, valuesMax: number): boolean {
    const { event, of } = this.pick;
    if (event === RUN || event === OPEN_RUN || event === 'custom') return true;
    if (of) return this.experienceIds.some((id) => entriesIn(facts.get(DELIVERED)).has(id));

    // A full table may have dropped the name.
    const names = entriesIn(facts.get('events'));
    return names.has(event) || names.size >= valuesMax;
  }

  hasOrders(facts: Cells): boolean {
    return facts.has(this.ordersCell);
  }

  /** In no set order. */
  timesIn(facts: Cells): Instant[] {
    const ended = entriesIn(facts.get(this.endsCell));
    const times = new Map(this.loneIn(facts).filter(([id]) => !ended.has(id)));

    for (const { cell, placed } of countedParts(facts.get(this.ordersCell), facts)) {
      for (const [id, entry] of entriesIn(cell)) {
        const mark = numberIn(entry);
        const time = mark === ORDER_TIME ? placed : mark === OWN_TIME ? entry.at : undefined;
        times.set(id, Math.min(time ?? UNDATED, times.get(id) ?? UNDATED));
      }
    }
    return [...times.values()];
  }

  /** The events of no numbered order, by id. Nothing but the end of a run can take one back. */
  loneIn(facts: Cells): [id: string, time: Instant][] {
    return [...entriesIn(facts.get(this.cell))].map(([id, entry]) => [
      id,
      numberIn(entry) === NO_TIME ? UNDATED : entry.at,
    ]);
  }

  /** Forgets the lone events that `unneeded` chooses. An open run is needed until it ends. */
  forget(facts: Cells, unneeded: (lone: [string, Instant][]) => [string, Instant][]): void {
    const held = facts.get(this.cell);
    if (held?.op !== 'ledger') return;
    if (!this.isOfOpenRuns) {
      for (const [id] of unneeded(this.loneIn(facts))) held.entries.delete(id);
      return;
    }

    const ends = facts.get(this.endsCell);
    if (ends?.op !== 'ledger') return;
    for (const id of ends.entries.keys()) if (held.entries.delete(id)) ends.entries.delete(id);
  }

  /** The latest time that no later event can take back. */
  firmLatestIn(facts: Cells): Instant {
    return latestOf(this.isOfOpenRuns ? [] : this.loneIn(facts).map(([, time]) => time));
  }

  private get isOfOpenRuns(): boolean {
    return this.pick.of !== undefined && this.pick.event === OPEN_RUN;
  }
}

export function latestOf(times: readonly Instant[]): Instant {
  return times.reduce(
    (latest, time) => (time === UNDATED ? latest : Math.max(latest, time)),
    Number.NEGATIVE_INFINITY,
  );
}
