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
} from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { SYSTEM } from '../../src/app/access/permissions.ts';
import type { App } from '../../src/app/app.ts';
import { collect } from '../../src/app/collection/collect.ts';
import { catchUp } from '../../src/app/open-app.ts';
import { createAudience } from '../../src/domain/audience/commands.ts';
import { variedAudiences } from './audiences.ts';
import { addCampaigns } from './campaigns.ts';
import { withApp } from './node.ts';
import { historyOf } from './people.ts';

export interface Contents {
  readonly profiles: number;
  /** How many of `variedAudiences` it has, beside the managed ones. */
  readonly audiences: number;
  /** How many of those have a published campaign. */
  readonly campaigns?: number;
}

const BATCH_PEOPLE = 2_000;
const GENERATOR_FILES = ['random.ts', 'people.ts', 'audiences.ts', 'campaigns.ts'];

/**
 * A new temporary data folder with these contents, for the caller to change and delete. The first
 * call fills it, and later ones copy `baton-bench-cache-*` from the system's temporary folder.
 */
export async function filledDataFolder(contents: Contents): Promise<string> {
  const cache = cacheOf(contents);
  const isCached = existsSync(cache);
  const { profiles, audiences } = contents;
  const dataDir =
    isCached || audiences === 0 ? newFolder() : await filledDataFolder({ profiles, audiences: 0 });
  if (isCached) copyFolder(cache, dataDir);

  const hasChanged = await withApp(dataDir, async (app) => {
    if (!isCached && audiences === 0) await addPeople(app, profiles);
    if (!isCached) await configure(app, contents);
    // Read models that an older version left in the cache are rebuilt here, once.
    await catchUp(app);
    return app.models.runner.applied + app.models.membership.evaluations > 0;
  });
  if (hasChanged) saveAs(cache, dataDir);
  return dataDir;
}

export function newFolder(): string {
  return mkdtempSync(path.join(tmpdir(), 'baton-bench-'));
}

function cacheOf({ profiles, audiences, campaigns = 0 }: Contents): string {
  const sources = GENERATOR_FILES.map((name) => readFileSync(new URL(name, import.meta.url)));
  const version = hash('sha1', Buffer.concat(sources)).slice(0, 8);
  return path.join(tmpdir(), `baton-bench-cache-${version}-${profiles}-${audiences}-${campaigns}`);
}

/** It waits for the disk, which would otherwise still be writing gigabytes during the timings. */
function copyFolder(from: string, to: string): void {
  cpSync(from, to, { recursive: true });
  for (const { name } of readdirSync(to, { withFileTypes: true }).filter((each) => each.isFile())) {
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

export async function addPeople(app: App, count: number): Promise<void> {
  for (let first = 0; first < count; first += BATCH_PEOPLE) {
    const length = Math.min(BATCH_PEOPLE, count - first);
    const events = Array.from({ length }, (_, offset) => historyOf(first + offset)).flat();
    const { rejected } = await collect(app, SYSTEM, events, { source: 'shop' });
    if (rejected[0]) throw new Error(`A generated event was refused: ${rejected[0].reason}`);
    if (process.stderr.isTTY) process.stderr.write(`Filling: ${first + length} of ${count}\r`);
  }
}

export async function configure(app: App, { audiences, campaigns = 0 }: Contents): Promise<void> {
  for (const { slug, filter } of variedAudiences(audiences)) {
    const input = { name: slug, slug, rules: { filter }, personalization: true };
    await app.change(SYSTEM, createAudience(input));
  }
  await addCampaigns(app, campaigns);
}
