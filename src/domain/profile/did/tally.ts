import { hash } from 'node:crypto';
import type { Activity } from '../../activity/activity.ts';
import { DAY_MS, type Instant, NEVER } from '../../common/time.ts';
import { ceilingOf, countFieldOf } from '../../rules/did/count-field.ts';
import { picksOf } from '../../rules/did/senders.ts';
import type { Did, EventPick } from '../../rules/rule.ts';
import type { Cells, Recorder } from '../cells.ts';
import type { BuiltInField } from '../fields.ts';
import { traitCell } from '../traits.ts';
import { type DeliveryStreamEvent, latestOf, Sightings, UNDATED } from './sightings.ts';

type Entry = [id: string, time: Instant];
export type MessagesOf = (pick: EventPick) => readonly string[];

function oldestFirst(entries: Entry[]): Entry[] {
  return entries.sort(([idA, a], [idB, b]) => (a === b ? (idA < idB ? -1 : 1) : a - b));
}

function allButNewest(entries: Entry[], kept: number): Entry[] {
  return entries.length > kept ? oldestFirst(entries).slice(0, entries.length - kept) : [];
}

/** Like a computed field's, it starts with `#`. A sender with other messages has another. */
export function cellOf(did: Did, messagesOf: MessagesOf): string {
  const messages = JSON.stringify(picksOf(did).map(messagesOf));
  return countFieldOf(did) + hash('sha256', messages, 'base64url').slice(0, 6);
}

/**
 * The hidden field behind a `did` rule, kept as a computed field is. Only the latest follower of
 * each kind matters, so the events that count are those in one range of time.
 */
export class Tally {
  readonly cell: string;
  readonly field: BuiltInField;
  private readonly matches: Sightings;
  private readonly wanted: Sightings | undefined;
  private readonly unwanted: Sightings | undefined;
  private readonly all: readonly Sightings[];
  private readonly ceiling: number;
  private readonly windowMs: number | undefined;

  constructor(
    readonly did: Did,
    messagesOf: MessagesOf,
  ) {
    const { match, followedBy, notFollowedBy, withinDays } = did;
    const name = countFieldOf(did);
    this.cell = cellOf(did, messagesOf);
    const sightingsOf = (pick: EventPick, suffix: string) =>
      new Sightings(this.cell + suffix, pick, messagesOf(pick));

    this.matches = sightingsOf(match, '');
    this.wanted = followedBy && sightingsOf(followedBy, '+');
    this.unwanted = notFollowedBy && sightingsOf(notFollowedBy, '-');
    this.all = [this.matches, this.wanted, this.unwanted].filter((each) => each !== undefined);
    this.ceiling = ceilingOf(did);
    this.windowMs = withinDays === undefined ? undefined : withinDays * DAY_MS;

    this.field = {
      name,
      description: 'How many events count for a rule.',
      type: 'number',
      changesWithTime: withinDays !== undefined,
      inputs: [traitCell(name)],
      read: ({ facts, now }) => Math.min(this.countedIn(facts, now).length, this.ceiling),
    };
  }

  record(activity: Activity, position: string, record: Recorder): void {
    for (const each of this.all) each.recordActivity(activity, position, record);
  }

  recordDelivery(event: DeliveryStreamEvent, record: Recorder): void {
    for (const each of this.all) each.recordDelivery(event, record);
  }

  /** Whether the person's events are worth reading for it. */
  mayConcern(facts: Cells, valuesMax: number): boolean {
    return this.all.some((each) => each.mayExistIn(facts, valuesMax));
  }

  /** Its value may then change with an order that it does not pick. */
  countsOrders(facts: Cells): boolean {
    return this.all.some((each) => each.hasOrders(facts));
  }

  /** Drops the times that no later event, merge or passing of time can make matter. */
  prune(facts: Cells): void {
    for (const follower of [this.wanted, this.unwanted]) {
      follower?.forget(facts, (lone) => [
        ...lone.filter(([, time]) => time === UNDATED),
        ...allButNewest(
          lone.filter(([, time]) => time !== UNDATED),
          1,
        ),
      ]);
    }
    this.matches.forget(facts, (lone) => this.unneededAmong(lone, facts));
  }

  /** When an event leaves the window and takes the count down. */
  nextChange(facts: Cells, now: Instant): Instant {
    if (this.windowMs === undefined) return NEVER;
    const newestFirst = this.countedIn(facts, now).sort((a, b) => b - a);
    const deciding = newestFirst.slice(0, this.ceiling).at(-1);
    return deciding === undefined ? NEVER : Math.max(Math.ceil(deciding + this.windowMs), now + 1);
  }

  private countedIn(facts: Cells, now: Instant): Instant[] {
    const times = this.matches.timesIn(facts);
    if (times.length === 0) return times;

    const { windowMs, wanted, unwanted } = this;
    const before = wanted && latestOf(wanted.timesIn(facts));
    const from = unwanted && latestOf(unwanted.timesIn(facts));
    return times.filter(
      (time) =>
        (windowMs === undefined || (time !== UNDATED && time > now - windowMs)) &&
        (before === undefined || time < before) &&
        (from === undefined || time >= from),
    );
  }

  private unneededAmong(lone: Entry[], facts: Cells): Entry[] {
    const { windowMs, wanted, unwanted, ceiling } = this;
    const needsTime = windowMs !== undefined || wanted !== undefined;
    // A day's grace, since an event's clock may be ahead of the server's.
    const expired = latestOf(lone.map(([, time]) => time)) - (windowMs ?? NEVER) - DAY_MS;
    const from = Math.max(expired, unwanted?.firmLatestIn(facts) ?? -NEVER);
    const isLost = ([, time]: Entry) => time < from || (needsTime && time === UNDATED);
    const [lost, left] = [lone.filter(isLost), lone.filter((entry) => !isLost(entry))];

    if (!wanted) return [...lost, ...allButNewest(left, ceiling)];
    if (windowMs === undefined && !unwanted) return [...lost, ...oldestFirst(left).slice(ceiling)];

    // A late follower can land between any two of those that nothing has followed yet.
    const before = wanted.firmLatestIn(facts);
    const followed = left.filter(([, time]) => time < before);
    return [...lost, ...allButNewest(followed, ceiling)];
  }
}
