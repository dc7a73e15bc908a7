import { Refusal } from '../domain/common/refusal.ts';
import type { Instant } from '../domain/common/time.ts';
import { obviousPath } from './column-names.ts';
import { consentQuestions } from './consent/columns.ts';
import { namesOptOuts } from './consent/headings.ts';
import type { Verdict } from './consent/verdicts.ts';
import { settleConventions } from './conventions.ts';
import { convertCell } from './convert.ts';
import { readRows } from './events.ts';
import { recogniseExport } from './exports/recognise.ts';
import type { FilePlan } from './file-plan.ts';
import { openTable } from './formats/open-table.ts';
import type { Link } from './link.ts';
import { mapColumns } from './mapping.ts';
import { notesOn } from './notes.ts';
import { type ImportOptions, SKIP } from './options.ts';
import { statusQuestions } from './order-status.ts';
import { LineTotals, ORDER_ID, ORDER_TOTAL } from './orders.ts';
import {
  checkPath,
  EMAIL_CONSENT,
  isIdentifierPath,
  nameKey,
  STANDARD_PATHS,
  type Values,
} from './paths.ts';
import { listOf, refusalFor } from './questions.ts';
import type { Question } from './reports.ts';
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
  /** As named or detected. A workbook has none. */
  readonly encoding?: string;
}

/**
 * Reads a file through and decides how to import it, or refuses with the cause and the way out.
 * An archive gives a plan for each file in it. `readEvents` carries a plan out.
 */
export async function planImport(
  file: InputFile,
  options: ImportOptions,
  workspace: Workspace,
  now: Instant = Date.now(),
): Promise<FilePlan[]> {
  const plans = [];
  for (const surveyed of await surveyFile(file, options, workspace)) {
    plans.push(
      settled(await naming(surveyed.name, () => planTable(surveyed, options, workspace, now))),
    );
  }
  return plans;
}

/** Refuses a plan that has an open question. */
export function settled(plan: FilePlan): FilePlan {
  const refusal = refusalFor(plan.questions);
  if (refusal) throw new Refusal(`${plan.name}: ${refusal.message}`, refusal.facts);
  return plan;
}

/** A mistyped option is refused before a long read. */
export function checkOptions(options: ImportOptions): void {
  for (const { path } of options.map ?? []) if (path !== SKIP) checkPath(path, 'map');
  constantsOf(options);
}

export async function surveyFile(
  file: InputFile,
  options: ImportOptions,
  workspace: Workspace,
): Promise<Surveyed[]> {
  checkOptions(options);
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
  let detected = 'utf-8';
  const noteEncoding = (name: string) => {
    detected = name;
  };
  const table = await openTable(
    source,
    { ...readContext(options, notes), noteEncoding },
    workspace,
  );
  const survey = await surveyTable(table);

  if (!detected.startsWith('utf')) {
    const examples = survey.columns.flatMap(({ firstAccented }) => firstAccented ?? []);
    const example = examples.length > 0 ? `, which gives ${listOf(examples.slice(0, 3))}` : '';
    notes.add(
      `The text was read as ${detected}${example}. If that is wrong, --encoding names another.`,
    );
  }
  const encoding = 'parts' in source ? undefined : (options.encoding ?? detected);
  return { name: source.name, table, notes, encoding, ...survey };
}

/** The plan may have open questions. */
export async function planTable(
  { name, table, columns, rowCount, notes }: Surveyed,
  options: ImportOptions,
  workspace: Workspace,
  now: Instant,
): Promise<FilePlan> {
  const known = recogniseExport(columns.map((column) => column.name));
  const links = columns.length > 0 ? mapColumns(table, columns, known, options) : [];
  const constants = constantsOf(options);
  const questions = [...consentQuestions(links, options), ...statusQuestions(links, options)];

  const plan: FilePlan = {
    name,
    table,
    rowCount,
    known,
    links: settleConventions(links, table, options),
    event: known?.event ?? options.event ?? 'identify',
    constants,
    notes: [],
    questions,
    now,
  };
  const isInDoubt =
    !known && !constants.has(EMAIL_CONSENT) && namesOptOuts(name, plan.event === 'identify');
  if (isInDoubt && !links.some(sortsPeople) && (await leavesAnyoneMailable(plan))) {
    questions.push(optOutFileQuestion(options));
    if (options.optOutFile) constants.set(EMAIL_CONSENT, false);
  }
  return withLineTotals({ ...plan, notes: [...notes, ...notesOn(plan, options)] }, workspace);
}

/** Whether the column says of some that they opted out, and of others that they did not. */
function sortsPeople({ consent }: Link): boolean {
  const said = (verdict: Verdict) => consent?.valuesThat(verdict).some(Boolean) ?? false;
  return said('optsOut') && (said('agrees') || said('silent'));
}

/** A column such as `Unsubscribe reason` may opt out only those who gave one. */
async function leavesAnyoneMailable(plan: FilePlan): Promise<boolean> {
  for await (const { events } of readRows(plan)) {
    if (!events.some((event) => event.get(EMAIL_CONSENT) === false)) return true;
  }
  return false;
}

function optOutFileQuestion({ optOutFile }: ImportOptions): Question {
  return {
    option: 'optOutFile',
    text: 'The file is named like a list of people who must not be mailed. Is it one?',
    advice: 'Pass --opt-out-file yes to opt out everyone in it, or --opt-out-file no.',
    answered: optOutFile !== undefined,
  };
}

/** An order's total counts once, so totals that turn out to be its lines' have to be added up. */
async function withLineTotals(plan: FilePlan, workspace: Workspace): Promise<FilePlan> {
  const [id, total, price] = [ORDER_ID, ORDER_TOTAL, 'item.value'].map((wanted) =>
    plan.links.find(({ path }) => path === wanted),
  );
  if (!id || !(total || price) || plan.known) return plan;

  const lineTotals = new LineTotals(workspace.scratchMap(), !total);
  for await (const { events } of readRows(plan))
    for (const values of events) lineTotals.add(values);
  if (!total) return { ...plan, lineTotals };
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
