import { setImmediate as nextTurn } from 'node:timers/promises';
import { badInput, conflict } from '../../domain/common/refusal.ts';
import { ownersOf } from '../../domain/identity/graph.ts';
import { isEvent } from '../../domain/log/events.ts';
import { activityKey } from '../../domain/log/streams.ts';
import { spanAt, spanId } from '../../domain/profile/profile.ts';
import type { Position, StoredEvent } from '../../store/event-store.ts';
import { isLoggedAlready, logDownload } from '../access/downloads.ts';
import type { Caller } from '../access/permissions.ts';
import { badCursor, checkPageSize, type Page, type PageRequest } from '../paging.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { entryOf, type TimelineEntry } from './timeline.ts';

export type OwnerDeps = Reads<'eventTableWork' | 'profiles'>;
type Deps = Basics &
  OwnerDeps &
  Uses<'journal' | 'logId' | 'restore' | 'store'> &
  Reads<'records' | 'runner'>;

const READ_EVENTS = 500;
/** Sends and jobs can fill a long stretch of the log, so a page may end before it is full. */
const READS_MAX = 100;
const SUBJECT = 'activity';

export interface OwnedActivity extends TimelineEntry {
  /** Whose it is now. */
  readonly profileId: string;
  /** The id of its span, which stays the same through merges and splits. */
  readonly identityId: string;
}

/** Nothing for an event that is erased, undone, a resend or nobody's, or that is no activity. */
export function ownedActivity(
  { models }: OwnerDeps,
  event: StoredEvent,
): OwnedActivity | undefined {
  const { people, undoer } = models.profiles;
  if (!isEvent(event, 'ActivityRecorded') || undoer.covers(event)) return undefined;
  if (models.eventTableWork.leftOut.has(event.position)) return undefined;

  const place = { key: activityKey(event.stream), position: event.position };
  for (const owner of ownersOf(people, place.key)) {
    const span = spanAt(owner, place);
    if (span) return { ...entryOf(event), profileId: owner.id, identityId: spanId(span) };
  }
  return undefined;
}

/** A restored log has the same events at other positions, so a position counts only within this. */
export function editionOfLog({ logId, restore }: Uses<'logId' | 'restore'>): string {
  return restore?.id ?? logId;
}

/** Every person's events in log order. The cursor at the end is where the next one will be. */
export async function activityFeed(
  app: Deps,
  caller: Caller,
  { first, after }: PageRequest,
): Promise<Omit<Page<OwnedActivity>, 'totalCount'>> {
  app.authorize(caller, 'seePeople');
  checkPageSize(first, app.limits);
  const head = (await app.store.head()) ?? '';
  let reached = after == null ? undefined : positionIn(app, after, head);
  await app.models.runner.caughtUp();

  const nodes: OwnedActivity[] = [];
  let isFull = false;
  for (let reads = 0; reads < READS_MAX && !isFull && (reached ?? '') < head; reads++) {
    const events = await app.store.readAll(reached, READ_EVENTS);
    const due = events.filter(({ position }) => position <= head);
    for (const event of due) {
      const activity = ownedActivity(app, event);
      isFull = activity !== undefined && nodes.length === first;
      if (isFull) break;
      if (activity) nodes.push(activity);
      reached = event.position;
    }
    if (due.length === 0) reached = head;
    await nextTurn();
  }

  if (nodes.length > 0 && !isLoggedAlready(app, caller, SUBJECT, 'activity')) {
    await logDownload(app, caller, SUBJECT, { what: 'activity' });
  }
  const cursor = JSON.stringify([app.logId, editionOfLog(app), reached ?? '']);
  const endCursor = Buffer.from(cursor).toString('base64url');
  return { nodes, pageInfo: { hasNextPage: (reached ?? '') < head, endCursor } };
}

function positionIn(app: Deps, cursor: string, head: Position): Position | undefined {
  const [logId, edition, position] = partsOf(cursor);
  if (logId !== app.logId) throw badInput('after', 'This cursor is from another Baton.');
  if (edition !== editionOfLog(app) || position > head) {
    throw conflict(
      'This cursor is from before Baton was restored from a backup, so events that you have read ' +
        'may be gone. Drop what you have, and read the feed again without "after".',
      'after',
    );
  }
  return position || undefined;
}

function partsOf(cursor: string): [string, string, string] {
  try {
    const [logId, edition, position] = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    if (typeof position === 'string') return [logId, edition, position];
  } catch {
    // It is refused below.
  }
  throw badCursor(cursor);
}
