import { randomBytes } from 'node:crypto';
import { badInput, conflict } from '../domain/common/refusal.ts';
import type { Instant } from '../domain/common/time.ts';
import { isEvent, type LogFact } from '../domain/log/events.ts';
import { LOG_STREAM, RESTORES_STREAM } from '../domain/log/streams.ts';
import type { Restore } from '../domain/settings/settings.ts';
import { type EventStore, type NewEvent, NO_STREAM } from '../store/event-store.ts';
import { newId } from './ids.ts';
import { SYSTEM_ACTOR, toEvents } from './journal.ts';
import { Vault } from './vault.ts';

/** The format of the log as a whole. A release refuses a log with a higher one. */
export const LOG_FORMAT = 1;

export interface OpenLog {
  readonly logId: string;
  readonly vault: Vault;
  /** Keys the hashes that name streams and stand in for addresses. */
  readonly hashKey: Buffer;
  /** Set if the log was restored from a backup. */
  readonly restore?: Restore;
}

/** Reads the log's first event, and writes it if the log is empty. */
export async function openLog(store: EventStore, secret: string, now: Instant): Promise<OpenLog> {
  const restore = await finishedRestore(store);
  const isEmpty = (await store.readStream(LOG_STREAM, 0, 1)).length === 0;
  const created = isEmpty && (await createLog(store, secret, now));
  if (created) return { ...created, restore };

  const [first] = await store.readStream(LOG_STREAM, 0, 1);
  return { ...unlockLog(readableLog(first), secret), restore };
}

interface LogHeader {
  readonly logId: string;
  readonly sealedHashKey: string;
}

/** What a log's first event says, unless it is of a format that this release cannot read. */
export function readableLog(first: NewEvent | undefined): LogHeader {
  if (!first || !isEvent(first, 'LogCreated')) throw conflict('This store holds no Baton log.');
  if (first.data.format > LOG_FORMAT) {
    throw conflict(
      `This log has format ${first.data.format}, from a newer release of Baton. ` +
        `This release reads up to format ${LOG_FORMAT}. Upgrade Baton; the log is untouched.`,
    );
  }
  return { logId: first.metadata.subject, sealedHashKey: first.data.hashKey };
}

export function unlockLog({ logId, sealedHashKey }: LogHeader, secret: string): OpenLog {
  const vault = new Vault(secret, logId);
  try {
    return { logId, vault, hashKey: Buffer.from(vault.open(sealedHashKey), 'hex') };
  } catch {
    throw badInput('BATON_SECRET', 'BATON_SECRET is not the secret that this log was made with.');
  }
}

/** Refuses a log that a restore has not finished writing. */
export async function finishedRestore(store: EventStore): Promise<Restore | undefined> {
  const last = (await store.readStream(RESTORES_STREAM)).at(-1);
  if (!last) return undefined;
  if (isEvent(last, 'RestoreFinished')) return { id: last.metadata.subject, ...last.data };
  throw conflict(
    'A restore into this store has not finished. ' +
      'If it has stopped, run "baton restore" again with the same file.',
  );
}

/** If another node wins the race, its event stands, and this gives nothing. */
async function createLog(
  store: EventStore,
  secret: string,
  at: Instant,
): Promise<OpenLog | undefined> {
  const logId = newId();
  const vault = new Vault(secret, logId);
  const hashKey = randomBytes(32);
  const data = { format: LOG_FORMAT, hashKey: vault.seal(hashKey.toString('hex')) };
  const fact: LogFact = { type: 'LogCreated', subject: logId, data };
  const events = toEvents([fact], { actor: SYSTEM_ACTOR, at, atomic: true });
  const { ok } = await store.append(LOG_STREAM, NO_STREAM, events);
  return ok ? { logId, vault, hashKey } : undefined;
}
