import type { RoaringBitmap32 } from 'roaring-wasm';
import { ownersOf, rowOfId } from '../../domain/identity/graph.ts';
import { isEvent } from '../../domain/log/events.ts';
import { activityKey } from '../../domain/log/streams.ts';
import { IDENTITY } from '../../domain/profile/fields.ts';
import { type Profile, profileIdsOf, spanId } from '../../domain/profile/profile.ts';
import type { Position, StoredEvent } from '../../store/event-store.ts';
import type { Checkpoint, ReadDatabase } from '../database.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import type { Projection } from '../projection.ts';
import { decodeBitmap, encodeBitmap } from '../saved-bitmap.ts';
import { Table, withPrefix } from '../table.ts';
import { NO_FILES, type TableFiles } from './files.ts';

const STATE = 'eventTable';
/** Beyond this many, people's spans are read again when they are wanted. */
const SPANS_KEPT = 50_000;

/** How far the table has come. */
export interface Progress {
  /** It holds the events up to here. */
  readonly position: Position | undefined;
  /** The people on the rows below it were there before the table, and are still to be read. */
  readonly unfilled: number;
  /** The last number that was given to a set of rows. */
  readonly edition: number;
}

export type Saved = Progress &
  TableFiles & {
    /** It was in the middle of catching up, which a restart has to go on with. */
    readonly wasBehind?: boolean;
  };

export type OwnedSpan = readonly [id: string, first: Position];

interface State {
  readonly saved: Saved;
  readonly changed?: string;
  readonly stale?: string;
  readonly erasures?: number;
}

/** Where the table reads on from, which may be well before the read models' checkpoint. */
export function tablePositionIn(database: ReadDatabase): Position | undefined {
  return database.load<State>(STATE)?.saved.position;
}

/** People who need a look. A crash loses what was done since the files were saved. */
export class DueRows {
  readonly undone: RoaringBitmap32;
  private readonly unsaved: RoaringBitmap32;

  constructor(text: string | undefined) {
    this.unsaved = decodeBitmap(text);
    this.undone = this.unsaved.clone();
  }

  add(row: number): void {
    this.undone.add(row);
    this.unsaved.add(row);
  }

  markSaved(): void {
    this.unsaved.overwrite(this.undone);
  }

  rewind(): void {
    this.undone.overwrite(this.unsaved);
  }

  encode(): string {
    this.unsaved.runOptimize();
    return encodeBitmap(this.unsaved);
  }

  dispose(): void {
    this.undone.dispose();
    this.unsaved.dispose();
  }
}

export function ownedSpansOf(profile: Profile | undefined): OwnedSpan[] {
  return (profile?.spans ?? []).flatMap((span) =>
    span.first === undefined ? [] : [[spanId(span), span.first] as const],
  );
}

/**
 * What the table of events has yet to take in, besides the end of the log. It is committed with the
 * profiles and names the table's files, so the two cannot disagree after a crash or a rebuild.
 */
export class PendingWork implements Projection {
  saved: Saved;
  /** People whose spans may have changed. */
  readonly changed: DueRows;
  /** People whose events must all be read again. */
  readonly stale: DueRows;
  /**
   * Events in the log that the profiles did not take, such as a resend that raced its original.
   * They are few, and kept for good, since a feed or an export may read the log from its start.
   */
  readonly leftOut: Set<Position>;
  /** How many erasures and undos the files have not been cleared for. */
  erasures: number;
  private readonly savedLeftOut: Table<Position, number>;
  private readonly spans = new Map<number, OwnedSpan[]>();
  private readonly refolded: string[] = [];

  constructor(
    database: ReadDatabase,
    private readonly profiles: ProfileProjection,
  ) {
    const state = database.load<State>(STATE);
    this.saved = state?.saved ?? this.blank(database.load<Checkpoint>('checkpoint')?.position);
    this.changed = new DueRows(state?.changed);
    this.stale = new DueRows(state?.stale);
    this.savedLeftOut = new Table(database, { name: 'left_out_events', keyType: 'TEXT' });
    this.leftOut = new Set(
      this.savedLeftOut.range(...withPrefix('')).map(([position]) => position),
    );
    this.erasures = state?.erasures ?? 0;

    profiles.refolds.add((profile) => this.refolded.push(...profileIdsOf(profile)));
    database.beforeCommit(() =>
      database.save(STATE, {
        saved: this.saved,
        changed: this.changed.encode(),
        stale: this.stale.encode(),
        erasures: this.erasures,
      } satisfies State),
    );
  }

  apply(event: StoredEvent): void {
    if (isEvent(event, 'ProfileErased') || isEvent(event, 'ImportUndone')) this.erasures += 1;
    else if (isEvent(event, 'ActivityRecorded') && !this.profiles.lastTaker) {
      this.leftOut.add(event.position);
      this.savedLeftOut.set(event.position, 1);
      const owners = ownersOf(this.profiles.people, activityKey(event.stream));
      this.refolded.push(...owners.flatMap(profileIdsOf));
    }
  }

  settle(): void {
    for (const { profile, inputs, isRemoved } of this.profiles.changed) {
      if (inputs && !isRemoved && !inputs.has(IDENTITY)) continue;
      const { row } = profile;
      this.changed.add(row);
      if (this.spans.size >= SPANS_KEPT) this.spans.delete(row);
      else this.spans.set(row, isRemoved ? [] : ownedSpansOf(profile));

      // Whoever absorbs a person inherits the need to read them.
      if (isRemoved && (row < this.saved.unfilled || this.stale.undone.has(row))) {
        this.refolded.push(...profileIdsOf(profile));
      }
    }
    for (const id of this.refolded.splice(0)) {
      const row = rowOfId(this.profiles.people, id);
      if (row !== undefined) this.stale.add(row);
    }
  }

  /** Takes a changed person off the list. */
  takeSpans(row: number): OwnedSpan[] {
    const spans = this.spans.get(row) ?? ownedSpansOf(this.profiles.people.peek(row));
    this.spans.delete(row);
    this.changed.undone.delete(row);
    return spans;
  }

  markSaved(saved: Saved): void {
    this.saved = saved;
    this.changed.markSaved();
    this.stale.markSaved();
  }

  /** Goes back to what the files hold. */
  rewind(): void {
    this.changed.rewind();
    this.stale.rewind();
  }

  /** Gives up the files. Everyone who is there at `position` is read afresh. */
  startOver(position: Position | undefined): void {
    this.saved = this.blank(position);
  }

  close(): void {
    this.changed.dispose();
    this.stale.dispose();
  }

  private blank(position: Position | undefined): Saved {
    return { ...NO_FILES, position, unfilled: this.profiles.people.rowCount, edition: 0 };
  }
}
