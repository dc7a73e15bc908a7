import type { Patch } from '../../domain/catalog/input.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { type SourceInput, validQuery } from '../../domain/source/commands.ts';
import { parseDatabaseUrl } from '../../domain/source/database-url.ts';
import { validMapping } from '../../domain/source/mapping.ts';
import type { Source } from '../../domain/source/source.ts';
import { checkOptions } from '../../files/plan.ts';
import { forRereading, surveyQuery } from '../../files/query-table.ts';
import { Workspace } from '../../files/workspace.ts';
import { queryRows } from '../../providers/postgres/query.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import type { Caller } from '../access/permissions.ts';
import type { EarlierRowsDeps } from '../collection/earlier-rows.ts';
import { previewTable } from '../collection/file-preview.ts';
import type { TablePreview } from '../collection/file-reports.ts';
import { jobId } from '../jobs/job-kind.ts';
import type { Uses } from '../services.ts';

export const SOURCE_JOB = { name: 'source' };

export function jobIdOfSource({ id }: Source): string {
  return jobId(SOURCE_JOB, id);
}

export interface SourceTrial {
  /** A saved source, whose URL is used unless another is given. */
  readonly source?: string | null;
  readonly name?: string | null;
  readonly url?: string | null;
  readonly query: string;
  readonly mapping?: unknown;
}

/** What a command cannot check for itself. */
export async function checkSourceInput(
  app: Uses<'network'>,
  { url, mapping }: Patch<SourceInput>,
): Promise<void> {
  checkOptions(validMapping(mapping));
  if (!url) return;
  await app.network.checkHost(parseDatabaseUrl(url).host).catch((error) => {
    // A name that does not resolve yet is let through: every reading checks it again.
    if (!(error instanceof ProviderError && error.retryable)) blameUrl(error);
  });
}

function blameUrl(error: unknown): never {
  throw error instanceof ProviderError ? badInput('url', error.message) : error;
}

/** Runs the query and checks every row, as the preview of a file does. It stores nothing. */
export async function previewSource(
  app: EarlierRowsDeps & Uses<'network' | 'vault'>,
  caller: Caller,
  trial: SourceTrial,
): Promise<TablePreview> {
  app.authorize(caller, 'administer');
  const saved = trial.source ? get(app.catalog, 'sources', trial.source, 'source') : undefined;
  const address = parseDatabaseUrl(trial.url || (saved && app.vault.open(saved.credentials)));
  const [query, mapping] = [validQuery(trial.query), validMapping(trial.mapping)];
  checkOptions(mapping);

  const workspace = new Workspace();
  try {
    const request = { address, query, limits: app.limits, mayQuoteValues: true };
    const path = await workspace.spool(queryRows(app.network, request)).catch(blameUrl);
    const name = trial.name?.trim() || saved?.name || 'The query';
    const surveyed = await surveyQuery(name, path, async () => app.authorize(caller, 'administer'));
    return await previewTable(app, caller, surveyed, mapping, workspace, forRereading);
  } finally {
    await workspace.close();
  }
}
