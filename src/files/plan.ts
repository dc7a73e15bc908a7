import { Refusal } from '../domain/common/refusal.ts';
import { obviousPath } from './column-names.ts';
import { settleConventions } from './conventions.ts';
import { convertCell } from './convert.ts';
import type { FilePlan } from './events.ts';
import { recogniseExport } from './exports/recognise.ts';
import { openTable } from './formats/open-table.ts';
import { type Link, mapColumns } from './mapping.ts';
import { type ImportOptions, SKIP } from './options.ts';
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
    plans.push(await naming(surveyed.name, async () => planTable(surveyed, options)));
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

export function planTable(surveyed: Surveyed, options: ImportOptions): FilePlan {
  const { name, table, columns, rowCount } = surveyed;
  const notes = new Set(surveyed.notes);
  const constants = constantsOf(options);

  const known = recogniseExport(columns.map((column) => column.name));
  const links = columns.length > 0 ? mapColumns(table, columns, known, options) : [];
  const event = options.event ?? 'identify';

  const isDated = constants.has('timestamp') || links.some(({ path }) => path === 'timestamp');
  if (!isDated && event !== 'identify') {
    notes.add('No column gives the time, so the events are undated. Use --map COLUMN=timestamp.');
  }
  if (options.event === undefined && !known && looksLikeOrders(columns, links)) {
    notes.add(
      'These rows look like orders, but are read as people, and so add nothing to what anyone ' +
        'has spent. Use --event purchase to count them.',
    );
  }
  for (const link of links) noteStrayText(link, table, notes);

  return {
    name,
    table,
    rowCount,
    known,
    links: settleConventions(links, table, options),
    event,
    constants,
    notes: [...notes],
  };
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

function looksLikeOrders(columns: readonly Column[], links: readonly Link[]): boolean {
  const hasOrderIds = columns.some(({ name }) => obviousPath(name, true) === 'transaction.orderId');
  return hasOrderIds && links.every(({ path }) => path !== 'event');
}

function noteStrayText({ column, path, type }: Link, table: Table, notes: Set<string>): void {
  const { name, firstText } = column;
  const usual = (['number', 'date'] as const).find((kind) => column.isMostly(kind));
  if (type !== 'text' || STANDARD_PATHS.has(path) || !firstText || !usual) return;

  notes.add(
    `"${name}" is kept as text because of ${JSON.stringify(firstText.text.slice(0, 40))} ` +
      `(${table.unit} ${firstText.line}). --type "${name}=${usual}" refuses such rows instead.`,
  );
}

async function naming<T>(name: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(`${name}: ${error.message}`, error.facts) : error;
  }
}
