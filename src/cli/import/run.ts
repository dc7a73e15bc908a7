import { createReadStream } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { badInput, Refusal } from '../../domain/common/refusal.ts';
import type { FilePlan } from '../../files/file-plan.ts';
import type { ImportOptions } from '../../files/options.ts';
import { withOverlap } from '../../files/overlap.ts';
import { planImport, settled } from '../../files/plan.ts';
import { Workspace } from '../../files/workspace.ts';
import { ApiClient } from '../api-client.ts';
import { counted, type Terminal } from '../terminal.ts';
import { dryRun } from './dry-run.ts';
import { ProblemReport } from './refusals.ts';
import { findEarlier, upload } from './upload.ts';

export interface ImportRequest extends ImportOptions {
  readonly files: readonly string[];
  readonly url: string;
  readonly key: string | undefined;
  readonly dryRun?: boolean;
  readonly trigger?: boolean;
  readonly verbose?: boolean;
}

/** Gives the exit code: 0 if any row was taken or was a duplicate. */
export async function runImport(request: ImportRequest, terminal: Terminal): Promise<number> {
  const workspace = new Workspace();

  try {
    const api = request.dryRun ? undefined : clientFor(request, terminal);
    const plans = await planAll(request, workspace, terminal);
    const report = new ProblemReport(terminal, request.verbose);
    if (!api) return (await dryRun(plans, report, workspace, terminal)) > 0 ? 0 : 1;

    const fresh = [];
    for (const plan of plans) {
      fresh.push(settled(await withOverlap(plan, request, findEarlier(api), workspace)));
    }
    const taken = await upload(fresh, request.trigger ?? false, api, report, terminal);
    return taken > 0 ? 0 : 1;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    terminal.warn(`error: ${error.message}`);
    return 1;
  } finally {
    await workspace.close();
  }
}

/** Every file is checked before the first row of any is sent. */
async function planAll(request: ImportRequest, workspace: Workspace, terminal: Terminal) {
  const plans: FilePlan[] = [];

  for (const name of request.files) {
    const file = await locate(name, workspace);
    terminal.progress(`Checking ${file.name}`);
    plans.push(...(await planImport(file, request, workspace)));
  }

  for (const { name, table, known, rowCount, notes } of plans) {
    const kind = known ? `${known.name}, ${table.format}` : table.format;
    terminal.warn(`${name}: ${kind}, ${counted(rowCount, 'row')}`);
    for (const note of notes) terminal.warn(`${name}: ${note}`);
  }
  if (plans.every(({ rowCount }) => rowCount === 0)) {
    throw badInput('file', 'There are no rows to import.');
  }
  return plans;
}

async function locate(name: string, workspace: Workspace) {
  if (name === '-') return { name: 'standard input', path: await workspace.spool(process.stdin) };

  const stats = await stat(name).catch(() => {
    throw badInput('file', `${name}: There is no such file.`);
  });
  if (stats.isDirectory()) throw badInput('file', `${name}: This is a folder. Name its files.`);
  await access(name, constants.R_OK).catch(() => {
    throw badInput('file', `${name}: You do not have permission to read it.`);
  });

  // A pipe can be read only once.
  return { name, path: stats.isFile() ? name : await workspace.spool(createReadStream(name)) };
}

export function clientFor(
  { url, key }: Pick<ImportRequest, 'url' | 'key'>,
  terminal: Terminal,
): ApiClient {
  return new ApiClient({
    url,
    key,
    async pause(ms, reason) {
      terminal.warn(`${reason} Trying again in ${ms / 1000} s.`);
      await setTimeout(ms);
    },
  });
}
