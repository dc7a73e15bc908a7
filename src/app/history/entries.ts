import { senderOf } from '../../domain/audience/reference.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import { changesIn, type FieldChange, readable } from '../../domain/history/changes.ts';
import { toCursor } from '../../domain/history/position.ts';
import { RECORD_KINDS } from '../../domain/history/records.ts';
import { profileById } from '../../domain/identity/graph.ts';
import { type Profile, spanId } from '../../domain/profile/profile.ts';
import { nameOfUser } from '../../domain/team/actors.ts';
import type { CatalogEvent } from '../../projections/catalog/catalog-projection.ts';
import type { HistoryRecord } from '../../projections/history/record-projection.ts';
import type { Basics, Reads } from '../services.ts';

/** A configuration event or a record, as it may be shown. It holds nothing secret or personal. */
export interface HistoryEntry {
  /** Its place, which is the same on every node and in a restored log. */
  readonly cursor: string;
  readonly type: string;
  readonly subject: string;
  readonly kind: string;
  readonly name: string | undefined;
  readonly version: number;
  readonly actor: string;
  readonly at: Instant;
  readonly correlationId: string;
  readonly data: JsonObject;
  readonly changes: readonly FieldChange[];
}

export function entryOfEvent(app: Basics & Reads<'catalog'>, event: CatalogEvent): HistoryEntry {
  const { type, kind, revision, after } = event;
  const { subject, actor, at, correlationId } = event.metadata;

  let then: Catalog | undefined;
  const slugOf = (id: string) => {
    then ??= app.models.catalog.before(revision);
    return (
      then.audiences.get(id)?.slug ??
      (app.catalog.audiences.get(id) ?? senderOf(app.catalog, id))?.slug ??
      id
    );
  };

  return {
    cursor: String(revision),
    type,
    subject,
    kind,
    name: after.name,
    version: after.version,
    actor,
    at,
    correlationId,
    get data() {
      return readable(event.data, slugOf);
    },
    get changes() {
      return changesIn(event, slugOf);
    },
  };
}

export function entryOfRecord(
  app: Basics & Reads<'imports' | 'profiles' | 'team'>,
  record: HistoryRecord,
): HistoryEntry {
  const { type, subject, actor, at, correlationId } = record;
  const kind = RECORD_KINDS[type];

  return {
    cursor: toCursor(record),
    type,
    subject,
    kind,
    name: nameOf(app, record),
    version: 0,
    actor,
    at,
    correlationId,
    get data() {
      return { ...record.data, ...outcomeOf(app, record) };
    },
    changes: [],
  };
}

function nameOf(
  app: Basics & Reads<'imports' | 'team'>,
  { type, subject, data }: HistoryRecord,
): string | undefined {
  if (RECORD_KINDS[type] === 'import') return app.models.imports.get(subject)?.name;
  if (RECORD_KINDS[type] === 'coupon codes') return app.catalog.couponPools.get(subject)?.name;
  if (type === 'TeamChanged' && !data.singleSignOn)
    return nameOfUser(app.models.team.current, app.catalog, subject);
  return typeof data.name === 'string' ? data.name : undefined;
}

/** What has come of it by now. */
function outcomeOf(app: Reads<'imports' | 'profiles'>, record: HistoryRecord): JsonObject {
  if (RECORD_KINDS[record.type] === 'person' || record.data.what === 'person')
    return { profileId: profileOfRecord(app, record)?.id ?? null };

  const imported = app.models.imports.get(record.subject);
  if (!imported) return {};
  const { accepted, duplicates, rejected, finishedAt, undo } = imported;
  if (record.type === 'ImportUndoStarted' && undo) {
    return { events: undo.events, people: undo.people, finished: undo.finishedAt !== null };
  }
  return { accepted, duplicates, rejected, finished: finishedAt !== null };
}

/** Someone who signs up again after an erasure can get the same id, but not the same past. */
export function profileOfRecord(
  { models }: Reads<'profiles'>,
  { subject, at }: Pick<HistoryRecord, 'subject' | 'at'>,
): Profile | undefined {
  const { people } = models.profiles;
  const profile = profileById(people, subject);
  const span = profile?.spans.find((each) => spanId(each) === subject);
  const erasedAt = span && people.link(span.key)?.erasedAt;
  return erasedAt === undefined || erasedAt < at ? profile : undefined;
}
