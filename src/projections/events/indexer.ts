import { ownersOf, profileById } from '../../domain/identity/graph.ts';
import { isEvent } from '../../domain/log/events.ts';
import { activityKey, deliveryOwner } from '../../domain/log/streams.ts';
import { type Profile, spanAt, spanId } from '../../domain/profile/profile.ts';
import type { ActivityEvent } from '../../domain/profile/record-event.ts';
import { inLogOrder } from '../../domain/profile/replay.ts';
import { standingOf } from '../../domain/profile/standing.ts';
import { recordOf, rowsOf } from '../../domain/report/event-rows.ts';
import type { LogReader, Position, StoredEvent } from '../../store/event-store.ts';
import { giveWay } from '../../store/pacing.ts';
import type { ErasedEvents } from '../erasures/erased-events.ts';
import { readPerson } from '../profiles/person-events.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import { SLICE_MS } from '../slices.ts';
import { ownedSpansOf, type PendingWork, type Progress } from './pending-work.ts';
import { encodeOwner, encodeRow, type Tables } from './tables.ts';

const PAGE_EVENTS = 250;
/** These two bound a round, so that an erasure or a save need not wait for a long catching up. */
const ROUND_PAGES = 200;
const ROUND_PEOPLE = 20_000;
/** After a rebuild everyone has changed, and they would not all fit in memory at once. */
const STAGED_OWNERS_MAX = 100_000;
/** How much text is handed to DuckDB at once. */
const BATCH_CHARACTERS = 1_000_000;

export interface Sources {
  readonly store: LogReader;
  readonly profiles: ProfileProjection;
  readonly pending: PendingWork;
  readonly deleted: ErasedEvents;
  readonly signal: AbortSignal;
}

class Batch {
  private items: string[] = [];
  private characters = 0;
  private sent = 0;

  constructor(private readonly send: (items: string[], before: number) => Promise<void>) {}

  get isFull(): boolean {
    return this.characters >= BATCH_CHARACTERS;
  }

  add(item: string): void {
    this.items.push(item);
    this.characters += item.length;
  }

  async flush(): Promise<void> {
    const { items, sent } = this;
    [this.items, this.characters, this.sent] = [[], 0, sent + items.length];
    if (items.length > 0) await this.send(items, sent);
  }
}

/**
 * Brings the tables up to date. Most events become rows as they come in the log. Where a later one
 * changes what earlier ones mean, as a restated order or an undo does, the person is read again.
 */
export class Indexer {
  position: Position | undefined;
  unfilled: number;
  /** How many events of the log it has read. */
  eventsRead = 0;
  /** How many rows it has written in place of others. */
  rowsReplaced = 0;
  private edition: number;
  private firstEdition = 0;
  private stagedOwners = 0;
  private hasNewOwners = false;
  private hasReadOrder = false;
  private sliceEnd = 0;
  private readonly rows: Batch;
  private readonly owners: Batch;

  constructor(
    readonly tables: Tables,
    private readonly sources: Sources,
  ) {
    const { position, unfilled, edition } = sources.pending.saved;
    [this.position, this.unfilled, this.edition] = [position, unfilled, edition];
    this.rows = new Batch((items) => tables.addRows(items));
    this.owners = new Batch((items, before) => tables.stageOwners(items, before));
  }

  get progress(): Progress {
    return { position: this.position, unfilled: this.unfilled, edition: this.edition };
  }

  /** `end` is a place in the log that the profiles have reached. `stride` widens the bounds. */
  async round(end: Position | undefined, stride = 1): Promise<void> {
    const { stale } = this.sources.pending;
    this.firstEdition = this.edition + 1;
    this.hasReadOrder = false;
    await this.readLog(end ?? '', stride * ROUND_PAGES);
    const [lastOfLog, hasOrders] = [this.edition, this.hasReadOrder];

    const filled = Math.max(0, this.unfilled - stride * ROUND_PEOPLE);
    for (let row = this.unfilled - 1; row >= filled; row--) await this.readAgain(row);
    this.unfilled = filled;

    if (!(await this.settlePeople()) && !hasOrders) return;
    if (hasOrders) await this.tables.touchBuyers(this.firstEdition, lastOfLog);
    do {
      for (const row of await this.tables.takeTangled()) stale.add(row);
    } while (stale.undone.size > 0 && (await this.settlePeople()));
  }

  private async readLog(end: Position, pagesMax: number): Promise<void> {
    for (let pages = 0; pages < pagesMax && (this.position ?? '') < end; pages++) {
      const page = await this.sources.store.readAll(this.position, PAGE_EVENTS);
      const due = page.filter(({ position }) => position <= end);
      const bySpan = new Map<string, StoredEvent[]>();

      for (const event of due) {
        const span = this.spanOf(event);
        if (span !== undefined) bySpan.set(span, [...(bySpan.get(span) ?? []), event]);
      }
      const { people } = this.sources.profiles;
      for (const [span, events] of bySpan) {
        await this.addRows(span, events, () => profileById(people, span));
      }

      this.eventsRead += due.length;
      // Deleted events leave the log, so `end` itself may be gone.
      this.position = due.length === page.length ? (due.at(-1)?.position ?? end) : end;
      await this.breathe();
    }
  }

  /** Nothing, if the event is nobody's or gives no row. */
  private spanOf(event: StoredEvent): string | undefined {
    const { profiles, pending } = this.sources;
    if (this.isLeftOut(event)) return undefined;
    if (!isEvent(event, 'ActivityRecorded')) {
      const id = recordOf(event) && deliveryOwner(event.stream);
      if (!id) return undefined;
      // An erasure can free an id, and leave no mark on its link.
      const isPlain = pending.erasures === 0 && this.hasOneOwner(id);
      return isPlain || profiles.ownerOf(event) ? id : undefined;
    }
    if (profiles.undoer.covers(event)) return undefined;

    const place = { key: activityKey(event.stream), position: event.position };
    if (this.hasOneOwner(place.key)) return place.key;

    const spans = ownersOf(profiles.people, place.key).flatMap((owner) => owner.spans);
    const span = spanAt({ spans }, place);
    return span && spanId(span);
  }

  /** Then the key is the id of its one span, and no profile need be read. */
  private hasOneOwner(key: string): boolean {
    const link = this.sources.profiles.people.linkInPassing(key);
    return link?.held === true && link.rows.length === 1 && !link.erasedAt && !link.undone;
  }

  private isLeftOut(event: StoredEvent): boolean {
    const { pending, deleted } = this.sources;
    return pending.leftOut.has(event.position) || deleted.covers(event);
  }

  /** Rows that were worked out together share an edition. Answers with how many there are. */
  private async addRows(
    span: string,
    events: readonly StoredEvent[],
    owner: () => Profile | undefined,
  ): Promise<number> {
    const edition = ++this.edition;
    const standing = ({ data, stream, position }: ActivityEvent) => {
      const profile = owner();
      const place = { key: activityKey(stream), position };
      return profile ? standingOf(profile, data, place) : 'BYSTANDER';
    };

    let count = 0;
    for (const row of rowsOf(events, standing)) {
      this.rows.add(encodeRow(span, edition, row));
      this.hasReadOrder ||= row.orderId !== undefined;
      count += 1;
      if (this.needsBreath) await this.breathe();
    }
    return count;
  }

  /** All their rows go under one of their spans, since whatever parts those has them read again. */
  private async readAgain(row: number): Promise<number> {
    const { store, profiles, pending } = this.sources;
    pending.stale.undone.delete(row);
    const live = profiles.people.peek(row);
    const spans = ownedSpansOf(live);
    if (!live || !spans[0]) return 0;

    const profile = { ...live, spans: live.spans.map((span) => ({ ...span })) };
    this.addOwner(encodeOwner(row, spans, this.edition + 1));
    const events = (await readPerson(store, profile.spans))
      .filter((event) => event.position <= (this.position ?? '') && !this.isLeftOut(event))
      .sort(inLogOrder);
    const count = await this.addRows(spans[0][0], events, () => profile);
    if (this.needsBreath) await this.breathe();
    return count;
  }

  /** Answers whether anyone had changed. */
  private async settlePeople(): Promise<boolean> {
    const { pending } = this.sources;
    const [stale, changed] = [pending.stale.undone, pending.changed.undone];
    for (const row of stale.toUint32Array()) this.rowsReplaced += await this.readAgain(row);

    // It ends with nobody left, so that the owners are those of one moment.
    while (changed.size > 0) {
      for (const row of changed.toUint32Array()) {
        this.addOwner(encodeOwner(row, pending.takeSpans(row)));
        if (this.needsBreath) await this.breathe();
      }
    }
    await this.rows.flush();
    if (!this.hasNewOwners) return false;

    await this.replaceOwners();
    await this.tables.dropUnowned();
    this.hasNewOwners = false;
    return true;
  }

  private async replaceOwners(): Promise<void> {
    await this.owners.flush();
    if (this.stagedOwners > 0) await this.tables.replaceOwners(this.firstEdition);
    this.stagedOwners = 0;
  }

  private addOwner(encoded: string): void {
    this.owners.add(encoded);
    this.stagedOwners += 1;
    this.hasNewOwners = true;
  }

  private get needsBreath(): boolean {
    return this.rows.isFull || this.owners.isFull || performance.now() >= this.sliceEnd;
  }

  /** Lets requests in. */
  private async breathe(): Promise<void> {
    if (this.rows.isFull) await this.rows.flush();
    else if (this.stagedOwners >= STAGED_OWNERS_MAX) await this.replaceOwners();
    else if (this.owners.isFull) await this.owners.flush();
    else await giveWay();
    this.sources.signal.throwIfAborted();
    this.sliceEnd = performance.now() + SLICE_MS;
  }
}
