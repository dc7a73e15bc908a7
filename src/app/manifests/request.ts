// What a plan and an apply both begin with.
import { createHmac } from 'node:crypto';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { Command } from '../../domain/catalog/context.ts';
import { after } from '../../domain/catalog/context.ts';
import { canonicalJson } from '../../domain/common/json.ts';
import { badInput, limitExceeded, Refusal } from '../../domain/common/refusal.ts';
import { applyManifests } from '../../domain/manifest/apply.ts';
import { FOLDERS } from '../../domain/manifest/folders.ts';
import { type Manifest, SETTINGS_PATH } from '../../domain/manifest/manifest.ts';
import { inFile } from '../../domain/manifest/worklist.ts';
import type { Caller } from '../access/permissions.ts';
import type { Reads, Uses } from '../services.ts';
import type { ConfigurationFile, FileFormat } from './format.ts';
import { type SecretDeps, withSealedSecrets } from './secrets.ts';

export type RequestDeps = SecretDeps & Reads<'catalog' | 'runner'> & Uses<'hashKey'>;

export interface ConfigurationRequest {
  readonly files: readonly ConfigurationFile[];
  readonly deletes: boolean;
}

/** Stands for the files, and for the server's configuration as it is now. */
export function planIdOf(app: RequestDeps, { files, deletes }: ConfigurationRequest): string {
  const sorted = files.toSorted((a, b) => (a.path < b.path ? -1 : 1));
  return createHmac('sha256', app.hashKey)
    .update(canonicalJson(['plan', app.models.catalog.revision, deletes, sorted]))
    .digest('hex')
    .slice(0, 16);
}

/** The one command that brings the catalog in line with the files. */
export async function commandFor(
  app: RequestDeps,
  caller: Caller,
  { files, deletes }: ConfigurationRequest,
  format: FileFormat,
): Promise<Command> {
  checkFiles(app, files);
  const manifests: Manifest[] = [];
  for (const file of files) {
    try {
      manifests.push(await withSealedSecrets(app, caller, manifestOf(file, format)));
    } catch (error) {
      throw error instanceof Refusal ? inFile(file.path, error) : error;
    }
  }

  const command = applyManifests({ manifests, deletes, write: format.write });
  return (context) => {
    const events = command(context);
    if (needsAdmin(context.catalog, after(context, events).catalog)) {
      app.authorize(caller, 'administer');
    }
    return events;
  };
}

function needsAdmin(before: Catalog, next: Catalog): boolean {
  const parts = ['settings', 'connections', 'sources', 'warehouseExports'] as const;
  return parts.some((part) => before[part] !== next[part]);
}

function checkFiles({ limits }: RequestDeps, files: readonly ConfigurationFile[]): void {
  if (files.length === 0) throw badInput('files', 'There are no files.');
  if (files.length > limits.configurationFiles) {
    const message = `A configuration has at most ${limits.configurationFiles} files.`;
    throw limitExceeded('configurationFiles', message, 'files');
  }

  const paths = files.map(({ path }) => path).sort();
  const twin = paths.find((path, index) => path === paths[index + 1]);
  if (twin) throw badInput('files', `Two files declare ${twin}.`);
}

function manifestOf({ path, content }: ConfigurationFile, format: FileFormat): Manifest {
  const [folder = '', slug = '', ...rest] = path.split('/');
  const isPlaced = path === SETTINGS_PATH || (Object.hasOwn(FOLDERS, folder) && slug !== '');
  if (isPlaced && rest.length === 0) return { folder, slug, body: format.read(folder, content) };

  const folders = Object.keys(FOLDERS).join(', ');
  throw badInput('id', `A file is either the settings, or directly in one of ${folders}.`);
}
