import { hash } from 'node:crypto';
import {
  closeSync,
  cpSync,
  existsSync,
  fsyncSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import type { Env } from '../../src/cli/settings.ts';
import { addPeople, type Contents, configure, fill } from './contents.ts';
import { type BenchServer, serveFolder } from './server.ts';

const GENERATOR_FILES = ['random.ts', 'people.ts'];
/** Fewer are made sooner than a server starts, and a second copy of more takes tens of gigabytes. */
const CACHED_PROFILES = { min: 5_000, max: 2_000_000 };

/** Starts the built server on a free port and its own copy of the contents. */
export async function startBenchServer(contents: Contents, env: Env = {}): Promise<BenchServer> {
  return serveFolder(await filledDataFolder(contents), env);
}

/**
 * A new temporary data folder with these contents, for the caller to change and delete. The first
 * call generates the people, and later ones copy `baton-bench-cache-*` from the temporary folder.
 */
export async function filledDataFolder(contents: Contents): Promise<string> {
  const { profiles } = contents;
  const [cache, dataDir] = [cacheOf(profiles), newFolder()];
  if (profiles < CACHED_PROFILES.min || profiles > CACHED_PROFILES.max) {
    await prepare(dataDir, {}, (server) => fill(server, contents));
    return dataDir;
  }

  const isCached = existsSync(cache);
  if (isCached) copyFolder(cache, dataDir);

  const hasChanged = await prepare(dataDir, {}, async (server) => {
    // Read models that an older version left in the cache are rebuilt here, once.
    await addPeople(server, isCached ? 0 : profiles);
    return (await server.usage()).applied > 0;
  });
  if (hasChanged) saveAs(cache, dataDir);

  if (contents.audiences > 0) await prepare(dataDir, {}, (server) => configure(server, contents));
  return dataDir;
}

/** Works on a folder through a server whose clock stands, so that the next one's is not behind it. */
export async function prepare<T>(
  dataDir: string,
  env: Env,
  work: (server: BenchServer) => Promise<T>,
): Promise<T> {
  const server = await serveFolder(dataDir, { ...env, BENCH_CLOCK_STANDS: '1' });
  try {
    await server.keepTableUp(false);
    return await work(server);
  } finally {
    await server.end();
  }
}

export function newFolder(): string {
  return mkdtempSync(path.join(tmpdir(), 'baton-bench-'));
}

/** The size in bytes of each file in a folder and below it. */
export function filesIn(folder: string): [file: string, bytes: number][] {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' }).flatMap((name) => {
    const stats = statSync(path.join(folder, name), { throwIfNoEntry: false });
    return stats?.isFile() ? [[name, stats.size]] : [];
  });
}

function cacheOf(profiles: number): string {
  const sources = GENERATOR_FILES.map((name) => readFileSync(new URL(name, import.meta.url)));
  const version = hash('sha1', Buffer.concat(sources)).slice(0, 8);
  return path.join(tmpdir(), `baton-bench-cache-${version}-${profiles}`);
}

/** It waits for the disk, which would otherwise still be writing gigabytes during the timings. */
function copyFolder(from: string, to: string): void {
  cpSync(from, to, { recursive: true });
  for (const [name] of filesIn(to)) {
    const file = openSync(path.join(to, name), 'r+');
    fsyncSync(file);
    closeSync(file);
  }
}

/** By way of a rename, so that an interrupted run leaves no half of a cache. */
function saveAs(cache: string, dataDir: string): void {
  const copy = newFolder();
  copyFolder(dataDir, copy);
  rmSync(cache, { recursive: true, force: true });
  renameSync(copy, cache);
}
