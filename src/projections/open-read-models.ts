import { roaringLibraryInitialize } from 'roaring-wasm';
import { Refusal } from '../domain/common/refusal.ts';
import type { Skip } from '../domain/log/skip-events.ts';
import { CONFIG_STREAM, THRESHOLDS_STREAM } from '../domain/log/streams.ts';
import { EVENT_VERSIONS } from '../domain/log/versions.ts';
import type { Position } from '../store/event-store.ts';
import { CatchingUp } from './catching-up.ts';
import { FieldSurvey } from './columns/field-survey.ts';
import { type Checkpoint, type Holdings, ReadDatabase } from './database.ts';
import { ErasedEvents, readDeletedEvents, readErasuresAfter } from './erasures/erased-events.ts';
import { answerDids } from './events/did-rows.ts';
import { EventTable } from './events/event-table.ts';
import { tablePositionIn } from './events/pending-work.ts';
import { FileFault, type FileGuard } from './file-guard.ts';
import { Selection } from './membership/selection.ts';
import type { Projection } from './projection.ts';
import { type Environment, type Opened, type ReadModel, resetWith } from './read-model.ts';
import { type ModelName, READ_MODELS } from './read-models.ts';
import { type Follower, loadCheckpoints, Runner } from './runner.ts';
import type { Skips } from './skips.ts';

export interface ReadModelOptions extends Pick<Environment, 'store' | 'keyOf' | 'limits' | 'now'> {
  readonly file: string;
  readonly logId: string;
  readonly skips: Skips;
  readonly rebuild?: boolean;
  onRebuild(reason: string): void;
  onStartOver?(message: string): void;
  onFailure(error: unknown): void;
}

/** A model that is behind throws `CatchingUp` when it is asked for, so nothing can act on it. */
export interface ReadModels extends Opened<typeof READ_MODELS> {
  readonly runner: Runner<ModelName>;
  readonly file: FileGuard;
  readonly selection: Selection;
  readonly events: EventTable;
  readonly survey: FieldSurvey;
  close(): Promise<void>;
}

/** What the file holds of each model, by name. */
type Inventory = Record<string, Holdings & { readonly version: number }>;

const DECLARED = Object.entries(READ_MODELS) as [ModelName, ReadModel][];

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
  const signature = JSON.stringify([logId, limits.identifiers, limits.setValues]);
  let database = new ReadDatabase(file);

  try {
    const problem = await problemWith(database, signature, options);
    if (problem) {
      options.onRebuild(problem);
      database.close();
      ReadDatabase.delete(file);
      database = new ReadDatabase(file);
    }
    database.save('signature', signature);
    database.save(
      'skips',
      options.skips.standing.map(({ id }) => id),
    );
    database.save('eventVersions', EVENT_VERSIONS.all());
    return await assemble(database, options);
  } catch (error) {
    database.close();
    throw error;
  }
}

async function assemble(database: ReadDatabase, options: ReadModelOptions): Promise<ReadModels> {
  const { store, skips, keyOf, limits, now } = options;
  const end = database.load<Checkpoint>('checkpoint')?.position;
  const streams = end === undefined ? [] : [CONFIG_STREAM, THRESHOLDS_STREAM];
  const config = (await Promise.all(streams.map((name) => store.readStream(name)))).flat();
  const configEvents = config
    .filter(({ position }) => position <= (end ?? ''))
    .map((event) => skips.seenBy('catalog', event));
  const deleted = await readDeletedEvents(store, oldestCheckpoint(database));

  const followers = openEach(database, { store, keyOf, limits, now, configEvents, deleted });
  const runner = new Runner(store, database, followers, { deleted, skips }, options.onFailure);

  const guarded = {} as Opened<typeof READ_MODELS>;
  for (const { name, projection } of followers) {
    const get = () => {
      if (runner.behind.has(name)) throw new CatchingUp(name, () => runner.current([name]));
      return projection;
    };
    Object.defineProperty(guarded, name, { get });
  }

  const { profiles, membership } = guarded;
  const events = new EventTable({
    ...options,
    folder: `${options.file.replace(/\.sqlite$/, '')}-events`,
    pending: guarded.eventTableWork,
    profiles,
    deleted,
    runner,
  });
  return Object.assign(guarded, {
    events,
    runner,
    file: database.guard,
    selection: new Selection(profiles, membership, now, (rule) =>
      answerDids(rule, events, guarded.catalog.current, now()),
    ),
    survey: new FieldSurvey(profiles, membership, now),
    async close() {
      await events.close();
      await profiles.backfill.close();
      membership.columns.saveAllNext();
      await runner.stop();
      for (const { projection } of followers) projection.close?.();
      database.close();
    },
  });
}

/** Drops what the file holds of outdated and retired models, and opens every declared one. */
function openEach(database: ReadDatabase, environment: Environment): Follower<ModelName>[] {
  const end = database.load<Checkpoint>('checkpoint')?.position;
  const checkpoints = loadCheckpoints(database);
  const outdated = outdatedIn(database);

  const inventory: Inventory = {};
  for (const [name, held] of Object.entries(database.load<Inventory>('models') ?? {})) {
    const isKept = DECLARED.some(([each, model]) => each === name && !outdated.has(model));
    if (isKept) inventory[name] = held;
    else database.drop(held);
  }

  const opened = new Map<ReadModel, Projection>();
  const followers = DECLARED.map(([name, model]) => {
    const sources = Object.entries({ ...model.reads, ...model.inStepWith }).map(([key, source]) => {
      if (!opened.has(source)) throw new Error(`The read model ${name} must come after ${key}.`);
      return [key, opened.get(source)];
    });
    const given = { ...environment, ...Object.fromEntries(sources) };
    const [projection, held] = database.track(inventory[name], () => model.open(database, given));
    opened.set(model, projection);
    inventory[name] = { ...held, version: model.version };

    const checkpoint = outdated.has(model) ? undefined : checkpoints[name];
    const { isDerived } = model;
    return { name, projection, isDerived, checkpoint: isDerived ? end : checkpoint };
  });

  database.save('models', inventory);
  return followers;
}

function oldestCheckpoint(database: ReadDatabase): Position | undefined {
  if (outdatedIn(database).size > 0) return undefined;
  return [tablePositionIn(database) ?? '', ...Object.values(loadCheckpoints(database))].sort()[0];
}

/** The models that are new or have another version, and those that go with them. */
function outdatedIn(database: ReadDatabase): Set<ReadModel> {
  const inventory = database.load<Inventory>('models') ?? {};
  const changed = DECLARED.filter(([name, { version }]) => inventory[name]?.version !== version);
  return resetWith(
    changed.map(([, model]) => model),
    Object.values(READ_MODELS),
  );
}

/** The file must have been made from this log, under these limits, with these profiles. */
async function problemWith(
  database: ReadDatabase,
  signature: string,
  { store, skips }: ReadModelOptions,
) {
  const checkpoint = database.load<Checkpoint>('checkpoint');
  if (!checkpoint) return undefined;

  const isOutdated = [...outdatedIn(database)].some(({ isEssential }) => isEssential);
  if (isOutdated || database.load('signature') !== signature)
    return 'their version, limits or log changed';

  // Only a replay can find an event, before the checkpoint, that this release must refuse.
  const versions = Object.entries(database.load<Record<string, number>>('eventVersions') ?? {});
  if (!versions.every((each) => EVENT_VERSIONS.canRead(...each)))
    return 'a newer release made them';

  const checkpoints = loadCheckpoints(database);
  const checkpointOf = ({ stream, model }: Skip) =>
    stream === CONFIG_STREAM ? checkpoint.position : (checkpoints[model] ?? '');
  if (await skips.differFrom(database.load('skips') ?? [], checkpointOf))
    return 'the skipped events changed';

  const [event] = await store.readStream(checkpoint.stream, checkpoint.revision, 1);
  const isSame =
    event?.position === checkpoint.position &&
    event.metadata.correlationId === checkpoint.correlationId;
  if (isSame) return undefined;

  // Its person may have been erased while these read models stood still.
  const erasures = await readErasuresAfter(store, checkpoint.position);
  return new ErasedEvents(erasures).covers(checkpoint) ? undefined : 'they do not match the log';
}
