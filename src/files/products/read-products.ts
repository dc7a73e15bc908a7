// Reads a file of products whole, so that one which turns out to be damaged changes nothing.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Json, JsonObject } from '../../domain/common/json.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { earliestAfter, type Instant } from '../../domain/common/time.ts';
import type { ProductChange } from '../../domain/product/product.ts';
import { openTable } from '../formats/open-table.ts';
import { sampleOf, textOf } from '../formats/text.ts';
import { type Source, unpack } from '../source.ts';
import { badFile, type ReadContext, type Table } from '../table.ts';
import type { DecimalMark } from '../values/number.ts';
import { cellText, isErrorValue, withoutSpreadsheetGuard } from '../values/text.ts';
import type { Workspace } from '../workspace.ts';
import { columnsFor, type Detail, detailOf, qualifierOf } from './columns.ts';
import { declaredEncoding, isXml, merchantTable } from './merchant-xml.ts';
import { checkCurrency, readingsOf, readPrice, readSalePeriod, readStock } from './values.ts';

export type ProductRow = { readonly line: number; readonly sku?: string } & (
  | { readonly change: ProductChange }
  | { readonly problem: string }
);

export interface ProductFile {
  readonly rows: readonly ProductRow[];
  readonly notes: readonly string[];
  /** When one of its sales next begins or ends. */
  readonly nextSaleAt?: Instant;
  /** It is text whose last line has no end, as if it was cut off. */
  readonly endsMidLine?: boolean;
}

interface Account {
  readonly currency: string | null;
  readonly now: Instant;
}

interface KnownRow {
  readonly line: number;
  readonly problem?: string;
  /** Those of the columns that may be a product's details. */
  readonly cells: ReadonlyMap<string, Json>;
}

interface Reading extends Account {
  readonly columns: ReadonlyMap<Detail, string>;
  readonly mark: DecimalMark | undefined;
  /** Gathers the times at which sales begin and end. */
  readonly saleTimes: Set<Instant>;
}

const LISTED_COLUMNS_MAX = 12;
const ROWS_A_TURN = 500;
const ROUNDED_NUMBER = /^\d[.,]\d+E\+\d+$/i;

export async function readProducts(
  file: Source,
  account: Account,
  workspace: Workspace,
): Promise<ProductFile> {
  const notes = new Set<string>();
  const { table, endsMidLine } = await open(file, notes, workspace);
  const { rows, names } = await knownRowsOf(table);
  const columns = columnsFor(names);
  if (rows.length === 0) throw badFile(['The file has no products.', ...notes].join(' '));
  if (!columns.has('sku')) {
    throw badFile(`No column is named "sku" or "id". The file has ${listed([...names])}.`);
  }

  const unused = [...names].filter((name) => ![...columns.values()].includes(name));
  if (unused.length > 0) notes.add(`Not read: ${listed(unused)}.`);

  const saleTimes = new Set<Instant>();
  const reading = { ...account, columns, mark: decimalMarkOf(rows, columns, table), saleTimes };
  const products = await productsIn(rows, reading);
  const nextSaleAt = earliestAfter(account.now, [...saleTimes].filter(Number.isFinite));
  return { rows: products, notes: [...notes], nextSaleAt, endsMidLine };
}

async function open(file: Source, notes: Set<string>, workspace: Workspace) {
  const [source, ...others] = await unpack(file, workspace);
  if (!source || others.length > 0) throw badFile('The archive must hold one file of products.');

  const context: ReadContext = {
    isKnownColumn: (name) => detailOf(name) !== undefined,
    isIdentifier: (name) => detailOf(name) === 'sku',
    note: (text) => notes.add(text),
    noteEncoding: (name) => name === 'utf-8' || notes.add(`Its text was read as ${name}.`),
  };
  if ('parts' in source) return { table: await openTable(source, context, workspace) };

  const text = textOf(source, context);
  const sample = await sampleOf(text);
  if (isXml(sample)) {
    // The guess at its encoding gives way to what it declares.
    notes.clear();
    return {
      table: merchantTable(textOf(source, { ...context, encoding: declaredEncoding(sample) })),
    };
  }
  let last = '';
  for await (const chunk of text()) last = chunk || last;
  return {
    table: await openTable(source, context, workspace),
    endsMidLine: !/[\n\]}]\s*$/.test(last),
  };
}

async function knownRowsOf(table: Table) {
  const rows: KnownRow[] = [];
  const isKnown = new Map((table.columns ?? []).map((name) => [name, Boolean(detailOf(name))]));
  for await (const row of table.rows()) {
    const cells = new Map<string, Json>();
    for (const [name, cell] of ('cells' in row ? row.cells : row.guesses?.[0]) ?? []) {
      if (!isKnown.has(name)) isKnown.set(name, Boolean(detailOf(name)));
      if (isKnown.get(name) && cell !== null) cells.set(name, cell);
    }
    rows.push({ line: row.line, cells, problem: 'problem' in row ? row.problem : undefined });
  }
  return { rows, names: new Set(isKnown.keys()) };
}

function listed(names: readonly string[]): string {
  const more = names.length - LISTED_COLUMNS_MAX;
  const first = names.slice(0, LISTED_COLUMNS_MAX).map((name) => `"${name.slice(0, 40)}"`);
  return first.join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/** The prices that can be read one way only tell how to read the rest. */
function decimalMarkOf(rows: readonly KnownRow[], columns: Reading['columns'], table: Table) {
  const marks = new Set<DecimalMark>();
  for (const { cells } of rows) {
    const { point, comma } = readingsOf(cells.get(columns.get('price') ?? '') ?? '');
    if ((point === undefined) !== (comma === undefined))
      marks.add(comma === undefined ? 'point' : 'comma');
  }
  if (marks.size === 0) return table.favoursDecimalPoint ? 'point' : undefined;
  return marks.size === 1 ? [...marks][0] : undefined;
}

async function productsIn(rows: readonly KnownRow[], reading: Reading): Promise<ProductRow[]> {
  const products: ProductRow[] = [];
  const lineOf = new Map<string, number>();
  for (const { line, cells, problem } of rows) {
    const cellOf = (detail: Detail) => cells.get(reading.columns.get(detail) ?? '');
    const sku = withoutSpreadsheetGuard(cellText(cellOf('sku'))) || undefined;
    try {
      if (problem) throw badFile(problem);
      if (sku === undefined) throw badFile('The product has no SKU.');
      if (isErrorValue(sku) || ROUNDED_NUMBER.test(sku)) {
        throw badFile(`A spreadsheet has made "${sku}" of the SKU. Format its column as text.`);
      }
      const change = changeOf(sku, cellOf, reading);
      if (lineOf.has(sku)) throw badFile(`Line ${lineOf.get(sku)} has this SKU already.`);
      lineOf.set(sku, line);
      products.push({ line, sku, change });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      products.push({ line, sku, problem: error.message });
    }
    if (products.length % ROWS_A_TURN === 0) await nextTurn();
  }
  return products;
}

type CellOf = (detail: Detail) => Json | undefined;

/** An empty cell leaves the product's detail as it is. */
function changeOf(sku: string, cellOf: CellOf, reading: Reading): ProductChange {
  const textOf = (detail: Detail) => withoutSpreadsheetGuard(cellText(cellOf(detail))) || undefined;
  const stock = cellOf('inStock');
  const details = {
    name: textOf('name'),
    url: textOf('url'),
    // Some shops list all of a product's pictures.
    image: textOf('image')?.split(/,\s*(?=https?:)/)[0],
    category: textOf('category'),
    price: priceOf(cellOf, reading),
    inStock: stock === undefined ? undefined : readStock(stock),
  };
  const given = Object.entries(details).filter(([, value]) => value !== undefined);
  return { ...(Object.fromEntries(given) as JsonObject), sku };
}

/** The sale's price while it is on, and else the usual one. */
function priceOf(cellOf: CellOf, { columns, currency, mark, now, saleTimes }: Reading) {
  const [usual, reduced] = (['price', 'salePrice'] as const).map((detail) => {
    const cell = cellOf(detail);
    if (cell === undefined) return undefined;
    const column = qualifierOf(columns.get(detail) ?? '');
    for (const text of [cellText(cell), cellText(cellOf('currency')), column])
      checkCurrency(text, currency);
    return readPrice(cell, mark);
  });
  // Shops write 0, or the usual price, for no sale.
  if (!reduced || reduced >= (usual ?? Number.POSITIVE_INFINITY)) return usual;

  const dates = cellText(cellOf('saleDates'));
  const [start = '', end = ''] = dates
    ? dates.split('/')
    : [cellText(cellOf('saleStart')), cellText(cellOf('saleEnd'))];
  const [from, until] = readSalePeriod(start, end);
  saleTimes.add(from).add(until);
  return now >= from && now < until ? reduced : usual;
}
