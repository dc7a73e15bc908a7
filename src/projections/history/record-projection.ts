import type { JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { HistoryPosition } from '../../domain/history/position.ts';
import type { RecordType } from '../../domain/history/records.ts';
import { keysTouchedBy } from '../../domain/identity/erasure.ts';
import { isEvent } from '../../domain/log/events.ts';
import { plainText } from '../../domain/profile/search.ts';
import type { IdempotencyStamp, StoredEvent } from '../../store/event-store.ts';
import type { CatalogProjection } from '../catalog/catalog-projection.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';

export interface HistoryRecord extends HistoryPosition {
  readonly type: RecordType;
  readonly subject: string;
  readonly actor: string;
  readonly at: Instant;
  readonly correlationId: string;
  readonly data: JsonObject;
}

export interface RecordFilter {
  readonly types: readonly RecordType[];
  readonly subject?: string | null;
  readonly actor?: string | null;
  readonly actorContains?: string | null;
  /** The users whose names have that part. The log has only their ids. */
  readonly namedActors?: readonly string[];
  readonly correlationId?: string | null;
  readonly since?: Instant | null;
  readonly until?: Instant | null;
}

type Addition = Pick<HistoryRecord, 'subject' | 'at'> & Pick<IdempotencyStamp, 'request'>;

type Row = Omit<HistoryRecord, 'data'> & { readonly data: string };

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS history_records (
    sequence INTEGER PRIMARY KEY, revision INTEGER, type TEXT, subject TEXT, actor TEXT,
    plainActor TEXT, at INTEGER, correlationId TEXT, data TEXT
  );
  CREATE INDEX IF NOT EXISTS history_records_by_place ON history_records (revision, sequence);
  CREATE INDEX IF NOT EXISTS history_records_by_subject ON history_records (subject)`;

const CONDITIONS = {
  subject: 'subject = ?',
  actor: 'actor = ?',
  actorContains: '(instr(plainActor, ?) > 0 OR actor IN (SELECT value FROM json_each(?)))',
  correlationId: 'correlationId = ?',
  since: 'at >= ?',
  until: 'at <= ?',
};

/** The edits, splits, erasures and imports of people. A program may make many, so they are on disk. */
export class RecordProjection implements Projection {
  private readonly insert;
  private readonly findUndo;
  private readonly additions: Table<string, Addition>;

  constructor(
    private readonly database: ReadDatabase,
    private readonly catalog: Pick<CatalogProjection, 'revisionAt'>,
  ) {
    const { sql } = database;
    sql.exec(SCHEMA);
    this.insert = sql.prepare('INSERT INTO history_records VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)');
    this.findUndo = sql.prepare(
      "SELECT 1 FROM history_records WHERE subject = ? AND type = 'ImportUndoStarted'",
    );
    this.additions = new Table(database, { name: 'profile_additions', keyType: 'TEXT' });
  }

  apply(event: StoredEvent): void {
    if (isEvent(event, 'ProfileEdited')) {
      const { profileId, action, fields } = event.data;
      this.add(event, { action, fields }, profileId);
      const { idempotency, at } = event.metadata;
      if (idempotency) {
        this.additions.set(idempotency.key, {
          subject: profileId,
          at,
          request: idempotency.request,
        });
      }
    } else if (isEvent(event, 'ProfileSplit')) {
      this.add(event, { identifiers: event.data.keys.length });
    } else if (isEvent(event, 'ProfileErased')) {
      // An earlier release logged one with no keys for facts that raced an erasure.
      if (keysTouchedBy(event.data).length > 0) this.add(event, {});
    } else if (isEvent(event, 'PictureAdded') || isEvent(event, 'PictureDeleted')) {
      this.add(event, { name: event.data.name });
    } else if (isEvent(event, 'CouponUploadFinished') || isEvent(event, 'CouponsSetAside')) {
      this.add(event, event.data);
    } else if (isEvent(event, 'PeopleDownloaded') || isEvent(event, 'TeamChanged')) {
      this.add(event, event.data);
    } else if (isEvent(event, 'ImportStarted')) {
      this.add(event, {});
    } else if (isEvent(event, 'ImportUndoStarted')) {
      // Two nodes can each start the same undo.
      if (!this.findUndo.get(event.metadata.subject)) this.add(event, {});
    }
  }

  /** The person who was added under an idempotency key. */
  addedUnder(key: string): Addition | undefined {
    return this.additions.get(key);
  }

  count(filter: RecordFilter): number {
    const { where, values } = conditionOf(filter);
    const select = this.database.sql.prepare(`SELECT count(*) FROM history_records WHERE ${where}`);
    return Number(select.pluck().get(...values));
  }

  /** Up to `limit` of those past a place. */
  list(
    filter: RecordFilter,
    from: HistoryPosition,
    newestFirst: boolean,
    limit: number,
  ): HistoryRecord[] {
    const { where, values } = conditionOf(filter);
    const [past, order] = newestFirst ? ['<', 'DESC'] : ['>', 'ASC'];

    return this.database.sql
      .prepare<unknown[], Row>(
        `SELECT * FROM history_records WHERE ${where} AND (revision, sequence) ${past} (?, ?)
        ORDER BY revision ${order}, sequence ${order} LIMIT ?`,
      )
      .all(...values, from.revision, from.sequence, limit)
      .map((row) => ({ ...row, data: this.database.parse(row.data) }));
  }

  private add(event: StoredEvent, data: object, subject = event.metadata.subject): void {
    const { actor, at, correlationId } = event.metadata;
    const revision = this.catalog.revisionAt(event.position);
    const stamps = [actor, plainText(actor), at, correlationId];
    this.insert.run(revision, event.type, subject, ...stamps, JSON.stringify(data));
  }
}

function conditionOf({ types, actorContains, namedActors = [], ...others }: RecordFilter) {
  const named = actorContains ? [plainText(actorContains), JSON.stringify(namedActors)] : null;
  const wanted = { ...others, actorContains: named };
  const names = Object.keys(CONDITIONS) as (keyof typeof CONDITIONS)[];
  const given = names.filter((name) => wanted[name] != null);

  const ofType = `type IN (${types.map(() => '?').join(', ')})`;
  return {
    where: [ofType, ...given.map((name) => CONDITIONS[name])].join(' AND '),
    values: [...types, ...given.flatMap<unknown>((name) => wanted[name])],
  };
}
