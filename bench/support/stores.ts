import { postgres } from '../../test/support/stores.ts';
import { type Contents, fill } from './contents.ts';
import { filledDataFolder, newFolder, prepare } from './data-folder.ts';
import { type BenchServer, serveFolder } from './server.ts';

/** PostgreSQL is filled anew for each run, so it gets no more than this. */
const POSTGRES_PROFILES_MAX = 100_000;

export interface Trial {
  readonly contents: Contents;
  measure(server: BenchServer, profiles: number): Promise<void>;
}

/** Runs a trial on SQLite, and then on PostgreSQL if the tests' server is set. */
export async function onEachStore(trial: Trial): Promise<void> {
  const dataDir = await filledDataFolder(trial.contents);
  await run(trial, await serveFolder(dataDir), 'SQLite');

  const profiles = Math.min(trial.contents.profiles, POSTGRES_PROFILES_MAX);
  if (postgres.skipReason) console.log(`\nPostgreSQL was left out: ${postgres.skipReason}.`);
  else await onPostgres({ ...trial, contents: { ...trial.contents, profiles } });
}

async function onPostgres(trial: Trial): Promise<void> {
  const log = await postgres.create();
  const dataDir = newFolder();
  const env = { BATON_STORE_URL: log.url };

  try {
    await prepare(dataDir, env, (server) => fill(server, trial.contents));
    await run(trial, await serveFolder(dataDir, env), postgres.name);
  } finally {
    await log.dispose();
  }
}

async function run(trial: Trial, server: BenchServer, storeName: string): Promise<void> {
  try {
    console.log(`\n${storeName}, ${trial.contents.profiles} profiles`);
    await server.catchUpTable();
    await trial.measure(server, trial.contents.profiles);
  } finally {
    await server.stop();
  }
}
