import { ATTRIBUTE_GROUPS } from '../domain/activity/schema.ts';
import { badInput } from '../domain/common/refusal.ts';
import { fieldNameFor, isQualified, obviousPath } from './column-names.ts';
import { withConsent } from './consent/columns.ts';
import { isDownload, placeInDownload } from './exports/download.ts';
import type { KnownExport } from './exports/known-export.ts';
import type { Link } from './link.ts';
import { type ImportOptions, SKIP } from './options.ts';
import { holdsKindsOfSale, withOrderStatuses } from './order-status.ts';
import {
  EMAIL_CONSENT,
  isIdentifierPath,
  nameKey,
  REFUNDED,
  STANDARD_PATHS,
  TIME_OF_DAY,
  TIME_ZONE,
  type ValueType,
} from './paths.ts';
import type { Column } from './survey.ts';
import type { Table } from './table.ts';
import { lacksYear } from './values/date.ts';
import { isFullZoneName } from './values/zone.ts';

const GROUP_PATH = new RegExp(`^(${ATTRIBUTE_GROUPS.join('|')}|bounce)\\.\\S`);
const NESTED_PATH = /^[a-z_]\w*\.\S/i;
const NESTED_FIELD = /^(address|organization)\.\w+$/;

/** What the user asked for comes first, then a known export's columns, then obvious names. */
export function mapColumns(
  table: Table,
  columns: readonly Column[],
  known: KnownExport | undefined,
  options: ImportOptions,
): Link[] {
  const mapper = new Mapper(columns, options);

  for (const { column, path } of options.map ?? []) {
    mapper.link(findColumn(columns, column, 'map'), path, undefined, 'user');
  }
  if (known) mapper.linkKnown(known);
  const isOwn = !known && table.columns !== undefined && isDownload(table.columns);
  if (isOwn) mapper.linkDownload();
  else if (!known || known.keepsOtherColumns) mapper.linkTheRest(table.columns === undefined);

  const mapped = mapper.finish();
  const event = known?.event ?? options.event ?? 'identify';
  const isActivity = event !== 'identify' || mapped.some(({ path }) => path === 'event');
  const links = withConsent(mapped, { isActivity, statesConsent: isOwn }, options);
  return event === 'purchase' ? withOrderStatuses(links, options) : links;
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

  link(column: Column, path: string, type?: ValueType, origin: Link['origin'] = 'name'): void {
    const standard = STANDARD_PATHS.get(path);
    const fixed = type ?? (standard === 'any' ? undefined : standard);
    this.links.push({ column, path, type: fixed ?? this.types.get(column) ?? column.type, origin });
  }

  linkDownload(): void {
    for (const column of this.unlinked()) this.link(column, placeInDownload(column.name));
  }

  linkKnown(known: KnownExport): void {
    const mapped = new Set(this.links.map(({ path }) => path));
    const free = this.unlinked();

    for (const [name, path, type] of known.columns) {
      const column = free.find((candidate) => nameKey(candidate.name) === nameKey(name));
      if (column && (path === SKIP || !mapped.has(path))) this.link(column, path, type, 'export');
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
    this.linkTimeZone();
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
      this.isTaken('event') ||
      this.unlinked().some(
        (column) => obviousPath(column.name, false) === 'event' && !holdsKindsOfSale(column),
      );
    const isActivity = hasEventColumn || (this.options.event ?? 'identify') !== 'identify';

    const paths = this.columns.map(({ name }) => obviousPath(name, isActivity));
    const isUnnamedItem =
      paths.some((path) => path === 'item.sku' || path === 'item.itemId') &&
      !paths.includes('item.name');

    const candidates = this.unlinked().flatMap((column) => {
      // Beside `event`, the standard schema's `name` is that of a custom event.
      const isEventName = isJson && hasEventColumn && column.name === 'name';
      const isItemName = isUnnamedItem && nameKey(column.name) === 'name';
      const usual = isItemName ? 'item.name' : obviousPath(column.name, isActivity);
      const path = isEventName ? 'name' : usual;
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

  /** Time, money and consent are never passed over for the look of their values. */
  private suits(column: Column, path: string, isActivity: boolean): boolean {
    const type = STANDARD_PATHS.get(path);
    if (this.types.has(column)) return this.types.get(column) === type;
    if (path === 'timestamp' && isActivity && nameKey(column.name) !== 'time') return true;
    if (path === 'event') return !holdsKindsOfSale(column);
    if (path === 'timezone') return isFullZoneName(column.firstText?.text ?? '');
    if (path === 'profile.birthDate' && column.holds(lacksYear)) return true;
    if (path === REFUNDED && /^refund(ed)?$/.test(nameKey(column.name))) return !column.isFlag;
    if (path === EMAIL_CONSENT || path === 'transaction.total' || path === 'item.value')
      return true;
    return type === 'date' || type === 'number' ? column.isMostly(type) : true;
  }

  private linkTimeOfDay(): void {
    const column = this.unlinked().find(({ name }) => nameKey(name) === 'time');
    const holdsTimes = /^\d{1,2}:\d\d/.test(column?.firstText?.text ?? '');
    if (column && holdsTimes && this.isTaken('timestamp')) this.link(column, TIME_OF_DAY, 'text');
  }

  /** In a list of people, such a column is where each lives, and says nothing of a time. */
  private linkTimeZone(): void {
    const column = this.unlinked().find(({ name }) => nameKey(name) === 'timezone');
    const isActivity = this.isTaken('event') || (this.options.event ?? 'identify') !== 'identify';
    if (column && isActivity && this.isTaken('timestamp')) this.link(column, TIME_ZONE, 'text');
  }

  private linkAddressesIfUnidentified(): void {
    const [only, other] = this.unlinked().filter((c) => !c.isEmpty && c.isMostly('email'));
    if (only && !other && !this.isIdentified()) this.link(only, 'email');
  }

  private customPath(column: Column, isJson: boolean): string {
    const isNested = (isJson ? NESTED_PATH : NESTED_FIELD).test(column.name);
    const wanted = `profile.${isNested ? column.name : fieldNameFor(column.name)}`;
    const isPoint = wanted === 'profile.location' && column.type === 'json';
    const isGroup = !isPoint && /^profile\.(address|organization|location|consent)$/.test(wanted);
    const clashes = (path: string) => this.isTaken(path) || (!isNested && STANDARD_PATHS.has(path));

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
