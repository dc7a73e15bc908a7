import { roaringLibraryInitialize } from 'roaring-wasm';
import { Refusal } from '../domain/common/refusal.ts';
import type { Instant } from '../domain/common/time.ts';
import { CONFIG_STREAM } from '../domain/log/streams.ts';
import { EVENT_VERSIONS } from '../domain/log/versions.ts';
import type { EventStore } from '../store/event-store.ts';
import { CatalogProjection } from './catalog/catalog-projection.ts';
import { FieldSurvey } from './columns/field-survey.ts';
import { type Checkpoint, ReadDatabase } from './database.ts';
import { DecisionProjection } from './decisions/decision-projection.ts';
import { readDeletedEvents } from './erasures/erased-events.ts';
import { ErasureProjection } from './erasures/erasure-projection.ts';
import { ExportProjection } from './exports/export-projection.ts';
import { FeedbackProjection } from './feedback/feedback-projection.ts';
import { FileFault } from './file-guard.ts';
import { RecordProjection } from './history/record-projection.ts';
import { ImportProjection } from './imports/import-projection.ts';
import { ItemProjection } from './items/item-projection.ts';
import { JobProjection } from './jobs/job-projection.ts';
import { Membership } from './membership/membership.ts';
import { Selection } from './membership/selection.ts';
import { SendProjection } from './messages/message-projection.ts';
import { type ProfileDependencies, ProfileProjection } from './profiles/profile-projection.ts';
import { Runner } from './runner.ts';
import { SizeProjection } from './sizes/size-projection.ts';

/** Raise a version when a projection would fold the same log differently, or store it otherwise. */
const VERSIONS = {
  profiles: 9,
  membership: 1,
  sizes: 1,
  decisions: 2,
  items: 3,
  imports: 3,
  erasures: 3,
  jobs: 2,
  exports: 2,
  feedback: 1,
  records: 2,
  sends: 4,
};

export interface ReadModelOptions extends ProfileDependencies {
  readonly file: string;
  readonly logId: string;
  readonly rebuild?: boolean;
  now(): Instant;
  onRebuild(reason: string): void;
  onFailure(error: unknown): void;
}

export type ReadModels = Awaited<ReturnType<typeof assemble>>;

/** Opens the read models and sets them following the log. It does not wait for them to catch up. */
export async function openReadModels(options: ReadModelOptions): Promise<ReadModels> {
  await roaringLibraryInitialize();
  if (options.rebuild) ReadDatabase.delete(options.file);

  try {
    return await open(options);
  } catch (error) {
    // Loading takes in much of the file at once, and damage can surface as any error.
    if (error instanceof FileFault ? !error.isDamage : error instanceof Refusal) throw error;
    options.onRebuild('their file is damaged');
    ReadDatabase.delete(options.file);
    return open(options);
  }
}

async function open(options: ReadModelOptions): Promise<ReadModels> {
  const { file, logId, limits } = options;
  const signature = JSON.stringify([logId, VERSIONS, limits.identifiers, limits.setValues]);
  let database = new ReadDatabase(file);

  try {
    const problem = await problemWith(database, signature, options.store);
    if (problem) {
      options.onRebuild(problem);
      database.close();
      ReadDatabase.delete(file);
      database = new ReadDatabase(file);
    }
    database.save('signature', signature);
    database.save('eventVersions', EVENT_VERSIONS.all());
    return await assemble(database, options);
  } catch (error) {
    database.close();
    throw error;
  }
}

async function assemble(database: ReadDatabase, options: ReadModelOptions) {
  const { store, limits } = options;
  const catalog = await loadCatalog(store, database.load('checkpoint'));
  const deleted = await readDeletedEvents(store);
  const profiles = new ProfileProjection(database, options, () => catalog.current, deleted);
  const decisions = new DecisionProjection(database, profiles);
  const items = new ItemProjection(database, store, profiles.undoer);
  const imports = new ImportProjection(database, profiles);
  const erasures = new ErasureProjection(database);
  const records = new RecordProjection(database, catalog);
  const jobs = new JobProjection(database);
  const feedback = new FeedbackProjection(database);
  const exports = new ExportProjection(database, {
    people: profiles.people,
    valuesMax: limits.setValues,
    catalog: () => catalog.current,
  });
  const membership = new Membership(database, {
    people: profiles.people,
    catalog: catalog.current,
    valuesMax: limits.setValues,
    columnBytesMax: limits.columnBytes,
    now: options.now,
    fieldsFilled: (isRead) => profiles.backfill.catchUpIfRead(isRead),
  });
  const selection = new Selection(profiles, membership, options.now);
  const survey = new FieldSurvey(profiles, membership, options.now);
  const sizes = new SizeProjection(database);
  const sends = new SendProjection(database, { catalog, profiles, membership });

  catalog.changes.add((current) => membership.catalogChanged(current));
  profiles.changes.add((changes) => membership.profilesChanged(changes));
  profiles.leftovers.add((event) => erasures.leftovers.add(event));
  profiles.changes.add((changes) => exports.profilesChanged(changes));

  const projections = [
    catalog,
    profiles,
    decisions,
    items,
    imports,
    erasures,
    records,
    jobs,
    sizes,
    exports,
    feedback,
    sends,
  ];
  const runner = new Runner(store, database, projections, options.onFailure);

  async function close() {
    await profiles.backfill.close();
    await runner.stop();
    membership.close();
    sends.reviews.close();
    imports.rows.close();
    database.close();
  }

  return {
    runner,
    file: database.guard,
    catalog,
    profiles,
    membership,
    selection,
    survey,
    sizes,
    decisions,
    items,
    imports,
    erasures,
    records,
    jobs,
    exports,
    feedback,
    sends,
    close,
  };
}

async function loadCatalog(store: EventStore, checkpoint: Checkpoint | undefined) {
  const catalog = new CatalogProjection();
  if (!checkpoint) return catalog;

  for (const event of await store.readStream(CONFIG_STREAM)) {
    if (event.position <= checkpoint.position) catalog.apply(event);
  }
  return catalog;
}

/** The file must have been made from this log, by this code, under these limits. */
async function problemWith(database: ReadDatabase, signature: string, store: EventStore) {
  const checkpoint = database.load<Checkpoint>('checkpoint');
  if (!checkpoint) return undefined;
  if (database.load('signature') !== signature) return 'their version, limits or log changed';

  // Only a replay can find an event, before the checkpoint, that this release must refuse.
  const versions = Object.entries(database.load<Record<string, number>>('eventVersions') ?? {});
  if (!versions.every((each) => EVENT_VERSIONS.canRead(...each)))
    return 'a newer release made them';

  const [event] = await store.readStream(checkpoint.stream, checkpoint.revision, 1);
  const isSame =
    event?.position === checkpoint.position &&
    event.metadata.correlationId === checkpoint.correlationId;
  return isSame ? undefined : 'they do not match the log';
}
