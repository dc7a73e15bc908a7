import { Refusal } from '../../domain/common/refusal.ts';
import { checkedRows } from '../../files/check.ts';
import { meaningOf } from '../../files/consent/columns.ts';
import type { FilePlan } from '../../files/file-plan.ts';
import { looksLikeOrders } from '../../files/notes.ts';
import type { ImportOptions } from '../../files/options.ts';
import { withOverlap } from '../../files/overlap.ts';
import { planTable, type Surveyed, surveyFile } from '../../files/plan.ts';
import { Problems } from '../../files/problems.ts';
import { refusalFor } from '../../files/questions.ts';
import { inWords, leftOutInWords, Tally, unratedIn } from '../../files/summary.ts';
import { Workspace } from '../../files/workspace.ts';
import type { Caller } from '../access/permissions.ts';
import type { EarlierRowsDeps } from './earlier-rows.ts';
import { earlierRows } from './earlier-rows.ts';
import type { ColumnPreview, ListedRow, TablePreview } from './file-reports.ts';
import { receive, type Upload } from './file-upload.ts';
import { StandingOptOuts } from './standing-opt-outs.ts';

const SAMPLES = 3;
const SAMPLED_ROWS = 100;
const SAMPLE_LENGTH_MAX = 80;
const LISTED_ROWS_MAX = 100;
const NOTHING_CHECKED = { outcome: [], refusedCount: 0, refused: [], refusals: [], passedOver: [] };

/** How each table of a file would be imported. It checks every row, and stores nothing. */
export async function previewFile(app: EarlierRowsDeps, caller: Caller, upload: Upload) {
  app.authorize(caller, 'import');
  const workspace = new Workspace(app.limits.fileBytes);

  try {
    const file = await receive(app, upload, workspace);
    const previews: TablePreview[] = [];
    for (const surveyed of await surveyFile(file, upload.options, workspace)) {
      previews.push(await previewTable(app, caller, surveyed, upload.options, workspace));
    }
    return previews;
  } finally {
    await workspace.close();
  }
}

/** `adapt` may add to the plan, or refuse it. */
export async function previewTable(
  app: EarlierRowsDeps,
  caller: Caller,
  surveyed: Surveyed,
  options: ImportOptions,
  workspace: Workspace,
  adapt = (plan: FilePlan, _options: ImportOptions) => plan,
): Promise<TablePreview> {
  const { name, table, encoding, rowCount, notes } = surveyed;
  const columns = await sampledColumns(surveyed);
  const found = { name, format: table.format, encoding, rowCount, columns, ...NOTHING_CHECKED };

  try {
    const mapped = adapt(await planTable(surveyed, options, workspace, app.clock.now()), options);
    const plan = refusalFor(mapped.questions)
      ? mapped
      : await withOverlap(mapped, options, (events) => earlierRows(app, caller, events), workspace);
    const open = refusalFor(plan.questions);
    return {
      ...found,
      columns: columns.map((column) => ({ ...column, ...destinationOf(column.name, plan) })),
      recognised: plan.known?.name,
      event: plan.event,
      notes: plan.notes,
      looksLikeOrders: looksLikeOrders(plan, options),
      questions: plan.questions,
      ...(open ? { problem: problemOf(open) } : await checkRows(app, caller, plan, workspace)),
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { ...found, notes: [...notes], questions: [], problem: problemOf(error) };
  }
}

function problemOf({ facts, message }: Refusal): TablePreview['problem'] {
  return { field: 'field' in facts ? facts.field : undefined, message };
}

/** A column may fill a field and be read as consent too. */
function destinationOf(name: string, plan: FilePlan): Partial<ColumnPreview> {
  const links = plan.links.filter(({ column }) => column.name === name);
  const [first] = links;
  return { path: first?.path, type: first?.type, consent: links.map(meaningOf).find(Boolean) };
}

async function sampledColumns({ table, columns }: Surveyed): Promise<ColumnPreview[]> {
  const samples = new Map(columns.map(({ name }) => [name, new Set<string>()]));
  let rowsRead = 0;

  for await (const row of table.rows()) {
    if (rowsRead++ === SAMPLED_ROWS) break;
    for (const [name, cell] of 'cells' in row ? row.cells : []) {
      const text = typeof cell === 'string' ? cell : JSON.stringify(cell);
      samples.get(name)?.add(text.slice(0, SAMPLE_LENGTH_MAX));
    }
  }
  return [...samples].map(([name, texts]) => ({ name, samples: [...texts].slice(0, SAMPLES) }));
}

async function checkRows(
  app: EarlierRowsDeps,
  caller: Caller,
  plan: FilePlan,
  workspace: Workspace,
) {
  const account = { now: plan.now, timeZone: app.catalog.settings.timeZone, limits: app.limits };
  const tally = new Tally(workspace.scratchMap());
  const optOuts = new StandingOptOuts(app, caller);
  const refused: ListedRow[] = [];
  const [refusals, passedOver] = [new Problems(), new Problems()];

  for await (const row of checkedRows(plan, account, tally)) {
    const place = `${plan.table.unit} ${row.line}`;
    for (const reason of row.passedOver ?? []) passedOver.add(place, reason);
    optOuts.note(row.events);
    if (!row.problem) continue;
    refusals.add(place, row.problem);
    if (refused.length < LISTED_ROWS_MAX) refused.push({ place, reason: row.problem });
  }

  const { summary } = tally;
  return {
    summary,
    outcome: [
      ...inWords(summary),
      ...optOuts.inWords(),
      ...unratedIn(summary, app.catalog.settings).map(leftOutInWords),
    ],
    refusedCount: refusals.count,
    refused,
    refusals: refusals.groups,
    passedOver: passedOver.groups,
  };
}
