// Reads coupon codes from a bare list, or from a shop's export.
import type { Json } from '../domain/common/json.ts';
import type { Limits } from '../domain/common/limits.ts';
import { checkCodeCount, faultOf } from '../domain/coupon/codes.ts';
import type { LeftOut } from '../domain/coupon/stock.ts';
import { TOTALS_ROW, UNITS_ROW } from './formats/grid.ts';
import { openTable } from './formats/open-table.ts';
import type { InputFile } from './plan.ts';
import { fileSource, unpack } from './source.ts';
import { badFile, type ReadContext, type Table } from './table.ts';
import type { Workspace } from './workspace.ts';

const keyOf = (name: string) => name.toLowerCase().replace(/[^\p{L}\d]/gu, '');

const CODE_COLUMN =
  /^((coupon|discount|voucher|promo|promotion|unique)?codes?|coupons?|vouchers?)$/;
/** Shopify's and WooCommerce's names for the code, each with a column that shows whose file it is. */
const SHOPS = [
  { code: 'name', sign: 'valuetype' },
  { code: 'posttitle', sign: 'discounttype' },
];
const USES = ['timesusedintotal', 'timesused', 'codeusedcount', 'usedcount', 'usagecount'];
const STATUSES = ['status', 'poststatus'];
const ENDED = /^(expired|disabled|inactive|draft|trash)$/i;
/** A first line such as "Rabattcode" or "Spring coupons". */
const HEADING = /^\D*(code|coupon|voucher|discount|gutschein|cup[oó]n)\D*$/i;

const NOT_DATA = new Set([TOTALS_ROW, UNITS_ROW]);
const KNOWN = new Set([...SHOPS.flatMap(Object.values), ...USES, ...STATUSES]);
const isCodeColumn = (name: string) => CODE_COLUMN.test(keyOf(name));

const CONTEXT: ReadContext = {
  isKnownColumn: (name) => isCodeColumn(name) || KNOWN.has(keyOf(name)),
  isIdentifier: (name) => isCodeColumn(name) || SHOPS.some(({ code }) => code === keyOf(name)),
  mayLackHeader: true,
  note() {},
};

/** A cell that holds a code, or why a row has none. */
type Found = { readonly line: number } & ({ readonly cell: Json } | { readonly reason: string });

export async function readCodes(file: InputFile, limits: Limits, workspace: Workspace) {
  const codes: string[] = [];
  const reasons = new Map<string, number>();

  for (const source of await unpack(fileSource(file.path, file.name), workspace)) {
    const table = await openTable(source, CONTEXT, workspace);
    for await (const found of cellsOf(table)) {
      if ('reason' in found) reasons.set(found.reason, (reasons.get(found.reason) ?? 0) + 1);
      else checkCodeCount(codes.push(codeOf(found.cell, table, found.line)), limits, 'file');
    }
  }

  if (codes.length === 0 && reasons.size === 0) throw badFile('The file holds no codes.');
  const leftOut = [...reasons].map(([reason, count]): LeftOut => ({ reason, count }));
  return { codes, leftOut };
}

function codeOf(cell: Json, { unit }: Table, line: number): string {
  const code = String(cell).trim();
  // Past 15 digits, a spreadsheet has rounded it.
  const isRounded = /^\d(\.\d+)?E\+\d+$/i.test(code) || (typeof cell === 'number' && cell >= 1e15);
  const fault =
    typeof cell === 'object'
      ? 'is not text'
      : isRounded
        ? 'was rounded by a spreadsheet. Export the codes again, as text'
        : faultOf(code);
  if (fault) throw badFile(`The code in ${unit} ${line} ${fault}.`, line);
  return code;
}

function codeColumnOf(names: readonly string[]): string | undefined {
  const named = (key: string) => names.find((name) => keyOf(name) === key);
  const shop = SHOPS.find(({ code, sign }) => named(code) && (named(sign) || names.length === 1));
  return names.find(isCodeColumn) ?? (shop && named(shop.code));
}

async function* cellsOf(table: Table): AsyncIterable<Found> {
  const hasHeader = table.columns?.some(CONTEXT.isKnownColumn) ?? true;
  let column = table.columns && codeColumnOf(table.columns);
  let rowsRead = 0;

  for await (const row of table.rows()) {
    const { line } = row;
    if ('problem' in row) {
      if (!NOT_DATA.has(row.problem))
        throw badFile(`At ${table.unit} ${line}: ${row.problem}`, line);
      yield { line, reason: 'Totals or units' };
      continue;
    }
    const [first, ...others] = row.cells.values();
    const isFirst = rowsRead++ === 0;

    if (!hasHeader) {
      if (others.length > 0) throw noColumn();
      const isHeading = isFirst && HEADING.test(String(first));
      yield isHeading ? { line, reason: 'Taken for a heading' } : { line, cell: first ?? '' };
      continue;
    }

    column ??= codeColumnOf(table.columns ?? [...row.cells.keys()]);
    if (column === undefined) throw noColumn();
    const cell = row.cells.get(column);
    const reason = whyUnusable(row.cells);
    yield cell === undefined || reason ? { line, reason: reason ?? 'No code' } : { line, cell };
  }
}

function noColumn() {
  return badFile('Put one code on each line, or give the column of codes the heading "Code".');
}

function whyUnusable(cells: ReadonlyMap<string, Json>): string | undefined {
  for (const [name, value] of cells) {
    if (USES.includes(keyOf(name)) && Number(value) > 0) return 'Already used in the shop';
    if (STATUSES.includes(keyOf(name)) && ENDED.test(String(value)))
      return 'Not active in the shop';
  }
  return undefined;
}
