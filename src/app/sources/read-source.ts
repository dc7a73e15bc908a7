import { Refusal } from '../../domain/common/refusal.ts';
import { sourceStream } from '../../domain/log/streams.ts';
import { parseDatabaseUrl } from '../../domain/source/database-url.ts';
import { meaningOf, type Source } from '../../domain/source/source.ts';
import type { FilePlan } from '../../files/file-plan.ts';
import { withOverlap } from '../../files/overlap.ts';
import { checkOptions, planTable } from '../../files/plan.ts';
import { withoutValues } from '../../files/problems.ts';
import { forRereading, surveyQuery } from '../../files/query-table.ts';
import { Workspace } from '../../files/workspace.ts';
import { queryRows } from '../../providers/postgres/query.ts';
import { permanentFailure } from '../../providers/provider-error.ts';
import { SYSTEM } from '../access/permissions.ts';
import { earlierRows } from '../collection/earlier-rows.ts';
import type { JobRun } from '../jobs/job-kind.ts';
import type { Uses } from '../services.ts';
import { RowWriter, type WriterDeps } from './row-writer.ts';

export type SourceDeps = WriterDeps & Uses<'network' | 'vault'>;

const WAY_OUT = 'Edit the source and test its query';

/** Nothing is stored until every row has been read, and only opt-outs while a question is open. */
export async function readSource(app: SourceDeps, source: Source, run: JobRun): Promise<void> {
  const workspace = new Workspace();
  const pulse = async () => {
    run.signal.throwIfAborted();
    await run.report({});
  };

  try {
    const path = await workspace.spool(fetchRows(app, source, run));
    const plan = await planOf(app, source, path, workspace, pulse);
    const writer = new RowWriter(app, source, run, workspace);
    const doubt = doubtIn(plan);
    if (doubt) {
      await writer.write({ ...plan, isOptOutsOnly: true });
      throw permanentFailure(`${doubt} Only opt-outs are stored. ${WAY_OUT} to answer that.`);
    }
    const outcome = await writer.write(plan);

    await run.check();
    const data = { ...outcome, version: source.version, meaning: meaningOf(source) };
    const fact = { type: 'SourceRead', subject: source.id, data } as const;
    await app.journal.append(sourceStream(source.id), 'any', [fact], SYSTEM.name);
  } finally {
    await workspace.close();
  }
}

async function* fetchRows(app: SourceDeps, { credentials, query }: Source, run: JobRun) {
  const address = parseDatabaseUrl(app.vault.open(credentials));
  const request = { address, query, limits: app.limits, signal: run.signal };
  try {
    for await (const lines of queryRows(app.network, request)) {
      await run.report({});
      yield lines;
    }
  } catch (error) {
    throw error instanceof Refusal ? permanentFailure(error.message) : error;
  }
}

/** A job's error outlives an erasure, so it names a column and none of its values. */
async function planOf(
  app: SourceDeps,
  { name, mapping }: Source,
  path: string,
  workspace: Workspace,
  pulse: () => Promise<void>,
): Promise<FilePlan> {
  try {
    checkOptions(mapping);
    const surveyed = await surveyQuery(name, path, pulse);
    const mapped = await planTable(surveyed, mapping, workspace, app.clock.now());
    const plan = forRereading(mapped, mapping);
    if (doubtIn(plan)) return plan;
    const findEarlier = (events: readonly unknown[]) => earlierRows(app, SYSTEM, events);
    return await withOverlap(plan, mapping, findEarlier, workspace);
  } catch (error) {
    if (!(error instanceof Refusal) || error.facts.code !== 'BAD_USER_INPUT') throw error;
    throw permanentFailure(
      `${withoutValues(error.message)} Nothing was stored. ${WAY_OUT} to see more.`,
    );
  }
}

function doubtIn(plan: FilePlan): string | undefined {
  const open = plan.questions.find((question) => !question.answered);
  if (!open) return undefined;

  return {
    optOut: `The column "${open.column}" may say who must not be mailed.`,
    unpaid: `The column "${open.column}" may say that an order does not count.`,
    optOutFile: 'The source is named like a list of people who must not be mailed.',
    overlap: 'Some rows may be events that an earlier import holds.',
  }[open.option];
}
