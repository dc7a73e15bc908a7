import { Refusal } from '../domain/common/refusal.ts';
import { obviousPath } from './column-names.ts';
import { settleConventions } from './conventions.ts';
import { convertCell } from './convert.ts';
import { eventsAlone, type FilePlan } from './events.ts';
import { recogniseExport } from './exports/recognise.ts';
import { openTable } from './formats/open-table.ts';
import { mapColumns } from './mapping.ts';
import { notesOn } from './notes.ts';
import { type ImportOptions, SKIP } from './options.ts';
import { LineTotals, ORDER_ID, ORDER_TOTAL } from './orders.ts';
import { checkPath, isIdentifierPath, nameKey, STANDARD_PATHS, type Values } from './paths.ts';
import { fileSource, type Source, unpack, type Workbook } from './source.ts';
import { Column, surveyTable } from './survey.ts';
import type { ReadContext, Table } from './table.ts';
import type { Workspace } from './workspace.ts';

export interface InputFile {
  readonly path: string;
  readonly name: string;
}

/** What one table turned out to hold. */
export interface Surveyed {
  readonly name: string;
  readonly table: Table;
  readonly columns: readonly Column[];
  readonly rowCount: number;
  readonly notes: ReadonlySet<string>;
}

/**
 * Reads a file through and decides how to import it, or refuses with the cause and the way out.
 * An archive gives a plan for each file in it. `readEvents` carries a plan out.
 */
export async function planImport(
  file: InputFile,
  options: ImportOptions,
  workspace: Workspace,
): Promise<FilePlan[]> {
  const plans = [];
  for (const surveyed of await surveyFile(file, options, workspace)) {
    plans.push(await naming(surveyed.name, () => planTable(surveyed, options, workspace)));
  }
  return plans;
}

export async function surveyFile(
  file: InputFile,
  options: ImportOptions,
  workspace: Workspace,
): Promise<Surveyed[]> {
  // A mistyped option is refused before a long read.
  for (const { path } of options.map ?? []) if (path !== SKIP) checkPath(path, 'map');
  constantsOf(options);

  const whole = fileSource(file.path, file.name);
  const tables = [];
  for (const source of await naming(file.name, () => unpack(whole, workspace))) {
    tables.push(await naming(source.name, () => surveySource(source, options, workspace)));
  }
  return tables;
}

async function surveySource(
  source: Source | Workbook,
  options: ImportOptions,
  workspace: Workspace,
): Promise<Surveyed> {
  const notes = new Set<string>();
  const table = await openTable(source, readContext(options, notes), workspace);
  return { name: source.name, table, notes, ...(await surveyTable(table)) };
}

export async function planTable(
  { name, table, columns, rowCount, notes }: Surveyed,
  options: ImportOptions,
  workspace: Workspace,
): Promise<FilePlan> {
  const known = recogniseExport(columns.map((column) => column.name));
  const links = columns.length > 0 ? mapColumns(table, columns, known, options) : [];
  const plan: FilePlan = {
    name,
    table,
    rowCount,
    known,
    links: settleConventions(links, table, options),
    event: options.event ?? 'identify',
    constants: constantsOf(options),
    notes: [],
  };
  return withLineTotals({ ...plan, notes: [...notes, ...notesOn(plan, options)] }, workspace);
}

/** An order's total counts once, so totals that turn out to be its lines' have to be added up. */
async function withLineTotals(plan: FilePlan, workspace: Workspace): Promise<FilePlan> {
  const [id, total] = [ORDER_ID, ORDER_TOTAL].map((wanted) =>
    plan.links.find(({ path }) => path === wanted),
  );
  if (!id || !total || plan.known) return plan;

  const lineTotals = new LineTotals(workspace.scratchMap());
  for await (const values of eventsAlone(plan)) lineTotals.add(values);
  if (lineTotals.differing === 0) return plan;

  const { name } = total.column;
  if (lineTotals.arePerLine) {
    const note = `"${name}" differs between the rows of an order, so they are added up.`;
    return { ...plan, lineTotals, notes: [...plan.notes, note] };
  }
  const note = `"${name}" counts once an order, but the rows of some orders disagree on it.`;
  return { ...plan, notes: [...plan.notes, note] };
}

function readContext(options: ImportOptions, notes: Set<string>): ReadContext {
  const mapped = new Map(options.map?.map(({ column, path }) => [nameKey(column), path]));
  const pathOf = (name: string) => mapped.get(nameKey(name)) ?? obviousPath(name, true);

  return {
    encoding: options.encoding,
    sheet: options.sheet,
    isKnownColumn: (name) => pathOf(name) !== undefined,
    isIdentifier: (name) => isIdentifierPath(pathOf(name)),
    note: (text) => notes.add(text),
  };
}

/** Each `--set` value is typed as a column that held only it would be. */
function constantsOf({ set = [], dateOrder, decimal = 'point' }: ImportOptions): Values {
  const constants: Values = new Map();

  for (const { path, value } of set) {
    checkPath(path, 'set');
    const column = new Column(path.slice(path.lastIndexOf('.') + 1));
    column.add(value, 0);

    const type = STANDARD_PATHS.get(path) ?? column.type;
    const conventions = type === 'number' ? { decimal } : { dateOrder };
    const converted = convertCell(value, { path, type, ...conventions }, `--set ${path}`);
    if (converted !== undefined) constants.set(path, converted);
  }
  return constants;
}

async function naming<T>(name: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(`${name}: ${error.message}`, error.facts) : error;
  }
}
