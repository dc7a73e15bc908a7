import { Refusal } from '../../domain/common/refusal.ts';
import { checkedRows } from '../../files/check.ts';
import type { FilePlan } from '../../files/events.ts';
import type { ImportOptions } from '../../files/options.ts';
import { planTable, type Surveyed, surveyFile } from '../../files/plan.ts';
import { Workspace } from '../../files/workspace.ts';
import type { Caller } from '../access/permissions.ts';
import type { App } from '../app.ts';
import type { ColumnPreview, ListedRow, TablePreview } from './file-reports.ts';
import { receive, type Upload } from './file-upload.ts';

const SAMPLES = 3;
const SAMPLED_ROWS = 100;
const SAMPLE_LENGTH_MAX = 80;
const LISTED_ROWS_MAX = 100;

/** How each table of a file would be imported. It checks every row, and stores nothing. */
export async function previewFile(app: App, caller: Caller, upload: Upload) {
  app.authorize(caller, 'import');
  const workspace = new Workspace(app.limits.fileBytes);

  try {
    const file = await receive(app, upload, workspace);
    const previews: TablePreview[] = [];
    for (const surveyed of await surveyFile(file, upload.options, workspace)) {
      previews.push(await previewTable(app, surveyed, upload.options, workspace));
    }
    return previews;
  } finally {
    await workspace.close();
  }
}

async function previewTable(
  app: App,
  surveyed: Surveyed,
  options: ImportOptions,
  workspace: Workspace,
): Promise<TablePreview> {
  const { name, table, rowCount } = surveyed;
  const columns = await sampledColumns(surveyed);
  const found = { name, format: table.format, rowCount, columns };

  try {
    const plan = await planTable(surveyed, options, workspace);
    const links = new Map(
      plan.links.map(({ column, path, type }) => [column.name, { path, type }]),
    );
    return {
      ...found,
      columns: columns.map((column) => ({ ...column, ...links.get(column.name) })),
      recognised: plan.known?.name,
      notes: plan.notes,
      ...(await refusedRows(app, plan)),
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const field = 'field' in error.facts ? error.facts.field : undefined;
    const problem = { field, message: error.message };
    return { ...found, notes: [], problem, refusedCount: 0, refused: [] };
  }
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

async function refusedRows(app: App, plan: FilePlan) {
  const { limits, clock, catalog } = app;
  const account = { now: clock.now(), timeZone: catalog.settings.timeZone, limits };
  const refused: ListedRow[] = [];
  let refusedCount = 0;

  for await (const row of checkedRows(plan, account)) {
    if (!('problem' in row) || refusedCount++ >= LISTED_ROWS_MAX) continue;
    refused.push({ place: `${plan.table.unit} ${row.line}`, reason: row.problem });
  }
  return { refusedCount, refused };
}
