import { ATTRIBUTE_GROUPS } from '../domain/activity/schema.ts';
import { badInput } from '../domain/common/refusal.ts';
import { isTimeZone } from '../domain/common/time.ts';
import {
  fieldNameFor,
  isMailStatusName,
  isOptOutName,
  isOrderStatusName,
  isQualified,
  obviousPath,
} from './column-names.ts';
import type { KnownExport } from './exports/known-export.ts';
import { type ImportOptions, SKIP } from './options.ts';
import {
  EMAIL_CONSENT,
  isIdentifierPath,
  nameKey,
  STANDARD_PATHS,
  TIME_OF_DAY,
  type ValueType,
} from './paths.ts';
import type { Column } from './survey.ts';
import type { Table } from './table.ts';
import { saysCancelled, saysFailed, saysNoMail } from './values/status.ts';

/** Where a column's values go. */
export interface Link {
  readonly column: Column;
  readonly path: string;
  readonly type: ValueType;
}

const GROUP_PATH = new RegExp(`^(${ATTRIBUTE_GROUPS.join('|')}|bounce)\\.\\S`);
const NESTED_PATH = /^[a-z_]\w*\.\S/i;

/** What the user asked for comes first, then a known export's columns, then obvious names. */
export function mapColumns(
  table: Table,
  columns: readonly Column[],
  known: KnownExport | undefined,
  options: ImportOptions,
): Link[] {
  const mapper = new Mapper(columns, options);

  for (const { column, path } of options.map ?? []) {
    mapper.link(findColumn(columns, column, 'map'), path);
  }
  if (known) mapper.linkKnown(known);
  if (!known || known.keepsOtherColumns) mapper.linkTheRest(table.columns === undefined);

  return mapper.finish();
}

/** Some shops give every guest the customer id 0, which would make them one person. */
export function hasGuests({ column, path }: Link): boolean {
  return column.addressesAtZero.size > 1 && isIdentifierPath(path);
}

class Mapper {
  private readonly links: Link[] = [];
  private readonly types: ReadonlyMap<Column, ValueType>;

  constructor(
    private readonly columns: readonly Column[],
    private readonly options: ImportOptions,
  ) {
    this.types = new Map(
      options.types?.map(({ column, type }) => [findColumn(columns, column, 'type'), type]),
    );
  }

  link(column: Column, path: string, type?: ValueType): void {
    const standard = STANDARD_PATHS.get(path);
    const isOptOut = path.startsWith('profile.consent.') && isOptOutName(column.name);
    const fixed = isOptOut ? 'optOut' : standard === 'any' ? undefined : standard;
    this.links.push({ column, path, type: type ?? fixed ?? this.types.get(column) ?? column.type });
  }

  linkKnown(known: KnownExport): void {
    const mapped = new Set(this.links.map(({ path }) => path));
    const free = this.unlinked();

    for (const [name, path, type] of known.columns) {
      const column = free.find((candidate) => nameKey(candidate.name) === nameKey(name));
      if (column && (path === SKIP || !mapped.has(path))) this.link(column, path, type);
    }
  }

  linkTheRest(isJson: boolean): void {
    for (const column of this.unlinked()) {
      // Such a column was written for the standard schema, and JSON has already typed it.
      const isOwnPath = GROUP_PATH.test(column.name) || (isJson && column.name === 'items');
      const isVerbatim = isJson && !STANDARD_PATHS.has(column.name) && !this.types.has(column);
      if (isOwnPath) this.link(column, column.name, isVerbatim ? 'any' : undefined);
    }

    this.linkObvious(isJson);
    this.linkTimeOfDay();
    this.linkOptOuts();
    this.linkOrderStatuses();
    this.linkAddressesIfUnidentified();
    for (const column of this.unlinked()) this.link(column, this.customPath(column, isJson));
  }

  finish(): Link[] {
    if (!this.isIdentified()) {
      const message =
        `No column says who each row is about. The columns are ${namesOf(this.columns)}. ` +
        'Name one, as in --map "COLUMN=email" or --map "COLUMN=userId".';
      throw badInput('map', message);
    }
    return this.links.filter(({ path }) => path !== SKIP);
  }

  private linkObvious(isJson: boolean): void {
    const hasEventColumn =
      this.links.some(({ path }) => path === 'event') ||
      this.unlinked().some(({ name }) => obviousPath(name, false) === 'event');
    const isActivity = hasEventColumn || (this.options.event ?? 'identify') !== 'identify';

    const candidates = this.unlinked().flatMap((column) => {
      // Beside `event`, the standard schema's `name` is that of a custom event.
      const isEventName = isJson && hasEventColumn && column.name === 'name';
      const path = isEventName ? 'name' : obviousPath(column.name, isActivity);
      return path && this.suits(column, path, isActivity) ? [{ column, path }] : [];
    });

    // Of two columns for one path, the better name wins, whichever comes first in the file.
    const doubt = ({ column, path }: (typeof candidates)[number]) =>
      Number(column.isEmpty || (path === 'email' && !column.isMostly('email'))) * 4 +
      Number(!nameKey(path).endsWith(nameKey(column.name))) * 2 +
      Number(/^created/i.test(column.name) || isQualified(column.name));
    for (const { column, path } of candidates.sort((a, b) => doubt(a) - doubt(b))) {
      if (!this.isTaken(path)) this.link(column, path);
    }
  }

  /** A `birthday` without years is no date. Time, money and consent are never passed over. */
  private suits(column: Column, path: string, isActivity: boolean): boolean {
    const type = STANDARD_PATHS.get(path);
    if (this.types.has(column)) return this.types.get(column) === type;
    if (path === 'timestamp' && isActivity && nameKey(column.name) !== 'time') return true;
    if (path === 'timezone') return isTimeZone(column.firstText?.text ?? '');
    if (path === EMAIL_CONSENT || path === 'transaction.total') return true;
    return type === 'date' || type === 'number' ? column.isMostly(type) : true;
  }

  private linkTimeOfDay(): void {
    const column = this.unlinked().find(({ name }) => nameKey(name) === 'time');
    const holdsTimes = /^\d{1,2}:\d\d/.test(column?.firstText?.text ?? '');
    if (column && holdsTimes && this.isTaken('timestamp')) this.link(column, TIME_OF_DAY, 'text');
  }

  /** Last among the consent columns, so that an opt-out wins over a yes in the same row. */
  private linkOptOuts(): void {
    for (const column of this.unlinked()) {
      if (isOptOutName(column.name)) this.link(column, EMAIL_CONSENT, 'optOut');
      else if (isMailStatusName(column.name) && column.holds(saysNoMail)) {
        this.link(column, this.customPath(column, false));
        this.link(column, EMAIL_CONSENT, 'optOut');
      }
    }
  }

  private linkOrderStatuses(): void {
    if (this.options.event !== 'purchase') return;

    for (const column of this.unlinked().filter(({ name }) => isOrderStatusName(name))) {
      if (!column.holds(saysCancelled) && !column.holds(saysFailed)) continue;
      this.link(column, this.customPath(column, false));
      this.link(column, 'transaction.cancelled', 'orderStatus');
    }
  }

  private linkAddressesIfUnidentified(): void {
    const [only, other] = this.unlinked().filter((c) => !c.isEmpty && c.isMostly('email'));
    if (only && !other && !this.isIdentified()) this.link(only, 'email');
  }

  private customPath(column: Column, isJson: boolean): string {
    const isNested = isJson && NESTED_PATH.test(column.name);
    const wanted = `profile.${isNested ? column.name : fieldNameFor(column.name)}`;
    const isGroup = /^profile\.(address|organization|location|consent)$/.test(wanted);
    const clashes = (path: string) => this.isTaken(path) || STANDARD_PATHS.has(path);

    const base = isGroup ? `${wanted}Text` : wanted;
    let path = base;
    for (let copy = 2; clashes(path); copy++) path = `${base}${copy}`;
    return path;
  }

  private unlinked(): Column[] {
    const linked = new Set(this.links.map(({ column }) => column));
    return this.columns.filter((column) => !linked.has(column));
  }

  private isTaken(wanted: string): boolean {
    return this.links.some(({ path }) => path === wanted);
  }

  private isIdentified(): boolean {
    return [...this.links, ...(this.options.set ?? [])].some(({ path }) => isIdentifierPath(path));
  }
}

function findColumn(columns: readonly Column[], wanted: string, flag: string): Column {
  const column =
    columns.find(({ name }) => name === wanted) ??
    columns.find(({ name }) => nameKey(name) === nameKey(wanted));
  if (column) return column;
  throw badInput(flag, `--${flag}: there is no column "${wanted}", only ${namesOf(columns)}.`);
}

function namesOf(columns: readonly Column[]): string {
  const names = columns.slice(0, 80).map(({ name }) => JSON.stringify(name.slice(0, 60)));
  return names.join(', ') + (names.length < columns.length ? ' and more' : '');
}
