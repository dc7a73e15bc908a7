// Turns one row's cells into events, by the plan.
import { quote } from '../domain/activity/attributes.ts';
import { eventTypeOf } from '../domain/activity/schema.ts';
import type { Json } from '../domain/common/json.ts';
import { badInput, Refusal } from '../domain/common/refusal.ts';
import { agreed, type SettledLink } from './conventions.ts';
import { addressesIn, convertCell, pick } from './convert.ts';
import { passiveEvent } from './exports/known-export.ts';
import type { FilePlan } from './file-plan.ts';
import { hasGuests } from './mapping.ts';
import { noteOrderStatus, UNPAID } from './order-status.ts';
import { inheritFromFirstRow, isSale, negateIfCredit, ORDER_ID, ORDER_TOTAL } from './orders.ts';
import {
  CURRENCY,
  isConsentPath,
  isIdentifierPath,
  REFUNDED,
  TIME_OF_DAY,
  TIME_ZONE,
  take,
  type Values,
} from './paths.ts';
import type { Row } from './table.ts';
import { lacksYear, readDayAndMonth } from './values/date.ts';
import { currencyIn } from './values/number.ts';
import { cellText } from './values/text.ts';
import { inZone } from './values/zone.ts';
import type { ScratchMap } from './workspace.ts';

export interface Outcome<Event> {
  readonly line: number;
  /** Those of a refused row are its opt-outs. */
  readonly events: readonly Event[];
  /** Why the row is refused. */
  readonly problem?: string;
  /** Why each of the cells that could not be read was left out. */
  readonly passedOver?: readonly string[];
}

interface Cells {
  readonly values: Values;
  /** Why a cell could not be read, by its path. */
  readonly unread: Map<string, string>;
  /** Those in its email cell that it is not stored under. */
  readonly addresses: string[];
}

/** Without one of these, a row would be about someone else, another time or another amount. */
const VITAL = [
  'event',
  'messageId',
  'timestamp',
  ORDER_ID,
  ORDER_TOTAL,
  CURRENCY,
  REFUNDED,
  'transaction.cancelled',
];
const PRICE = ['item.value', 'item.quantity'];

/** `memory` lasts for one reading of the file. */
export function readRow(row: Row, plan: FilePlan, memory: ScratchMap): Outcome<Values> {
  const { line } = row;
  if ('problem' in row) {
    return { line, problem: row.problem, events: optOutsOfShifted(row.guesses ?? [], plan) };
  }

  const cells = readCells(row.cells, plan);
  if (plan.isOptOutsOnly) return { line, events: optOutsOf(cells, plan) };
  try {
    complete(cells, plan, memory);
    const events = eventsOf(cells, plan);
    const further = forEachAddress(events.flatMap(optOutAlone), cells.addresses);
    return { line, events: [...events, ...further], passedOver: [...cells.unread.values()] };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { line, problem: error.message, events: optOutsOf(cells, plan) };
  }
}

function readCells(row: ReadonlyMap<string, Json>, plan: FilePlan): Cells {
  const values: Values = new Map([['event', plan.event]]);
  const cells: Cells = { values, unread: new Map(), addresses: [] };

  for (const link of plan.links) {
    const cell = row.get(link.column.name);
    try {
      if (link.consent) noteConsent(cellText(cell), link, values);
      else if (link.orderStatus) noteOrderStatus(cellText(cell), link, values);
      else if (cell !== undefined) noteCell(cell, link, values, plan.now);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      cells.unread.set(link.path, error.message);
    }
    if (link.path === 'email') noteFurtherAddresses(cellText(cell), link, cells);
  }
  for (const [path, value] of plan.constants) setUnlessOptedOut(values, path, value);
  return cells;
}

function noteCell(cell: Json, link: SettledLink, values: Values, now: number): void {
  const { path, column } = link;
  if (hasGuests(link) && String(cell) === '0') return;
  if (path === 'profile.birthDate' && lacksYear(cellText(cell))) {
    const order = link.dateOrder ?? agreed([column.dayOrder, column.dateOrder]);
    const day = pick(readDayAndMonth(cellText(cell)), order);
    // Where nothing tells the day from the month, the text is kept as it is.
    values.set(day ? path : 'profile.birthday', day ?? cellText(cell));
    return;
  }

  const value = convertCell(cell, link, `"${column.name}"`, now);
  if (value !== undefined) values.set(path, value);

  const isAmount = path === ORDER_TOTAL || path === 'item.value';
  const currency = isAmount && typeof cell === 'string' ? currencyIn(cell) : undefined;
  if (currency && !values.has(CURRENCY)) values.set(CURRENCY, currency);
}

function noteFurtherAddresses(text: string, { column }: SettledLink, cells: Cells): void {
  if (!cells.unread.has('email') && !text.includes(':::')) return;

  for (const address of addressesIn(text).filter((each) => each !== cells.values.get('email'))) {
    cells.addresses.push(address);
    cells.unread.set(address, `${quote(address)} in "${column.name}" is a further address.`);
  }
}

function noteConsent(text: string, { consent, path, column }: SettledLink, values: Values): void {
  const verdict = consent?.of(text);
  if (verdict === 'doubt') {
    throw badInput(path, `${quote(text)} in "${column.name}" may be an opt-out.`);
  }
  if (verdict !== 'silent') setUnlessOptedOut(values, path, verdict === 'agrees');
}

function setUnlessOptedOut(values: Values, path: string, value: Json): void {
  if (!isConsentPath(path) || values.get(path) !== false) values.set(path, value);
}

/** Fills in what the row leaves to other columns or rows, or refuses it. */
function complete({ values, unread }: Cells, plan: FilePlan, memory: ScratchMap): void {
  const refuseUnread = (isNeeded: (path: string) => boolean) => {
    for (const [path, reason] of unread) if (isNeeded(path)) throw badInput(path, reason);
  };
  refuseUnread((path) => VITAL.includes(path) || isIdentifierPath(path) || isConsentPath(path));
  joinTimeOfDay(values);
  joinTimeZone(values, unread);

  const type = String(values.get('event'));
  values.set('event', eventTypeOf(type) ?? type);
  plan.known?.check?.(values);

  const isLaterLine = inheritFromFirstRow(values, memory);
  // A cancellation is for good, while an order that is not paid may yet be.
  const unpaid = take(values, UNPAID);
  if (unpaid && values.get('transaction.cancelled') !== true)
    throw badInput('status', String(unpaid));

  const hasTotal =
    values.has(ORDER_TOTAL) || (isLaterLine && plan.links.some(({ path }) => path === ORDER_TOTAL));
  if (isSale(values) && !hasTotal) refuseUnread((path) => PRICE.includes(path));
  negateIfCredit(values);
  checkTime(values, plan);
}

function eventsOf({ values, unread }: Cells, { known, name }: FilePlan): Values[] {
  return known?.events?.(values, { name, unread }) ?? [values];
}

function optOutsOf(cells: Cells, plan: FilePlan): Values[] {
  const optOuts = eventsOf(cells, plan).flatMap(optOutAlone);
  return [...optOuts.filter(isIdentified), ...forEachAddress(optOuts, cells.addresses)];
}

/** Which of several addresses are the person's is unknown, so each is stopped and none is linked. */
function forEachAddress(optOuts: readonly Values[], addresses: readonly string[]): Values[] {
  return addresses.flatMap((address) => optOuts.map((optOut) => withAddressAlone(optOut, address)));
}

/** A row with too many values is read from its left and from its right. Either may opt out. */
function optOutsOfShifted(guesses: readonly ReadonlyMap<string, Json>[], plan: FilePlan): Values[] {
  const readings = guesses.map((guess) => readCells(guess, plan));
  const [address] = readings.flatMap(({ values }) => addressesIn(cellText(values.get('email'))));
  const [optOut] = readings.flatMap((cells) => eventsOf(cells, plan).flatMap(optOutAlone));
  return address && optOut ? [withAddressAlone(optOut, address)] : [];
}

function optOutAlone(event: Values): Values[] {
  const timestamp = event.get('timestamp');
  if (event.get('bounce.type') === 'hard') {
    return [passiveEvent(event, { event: 'bounce', timestamp, 'bounce.type': 'hard' })];
  }
  const refused = [...event].filter(([path, value]) => isConsentPath(path) && value === false);
  return refused.length > 0
    ? [passiveEvent(event, { timestamp, ...Object.fromEntries(refused) })]
    : [];
}

function withAddressAlone(event: Values, address: string): Values {
  return new Map([...event].filter(([path]) => !isIdentifierPath(path))).set('email', address);
}

function isIdentified(event: Values): boolean {
  return [...event.keys()].some(isIdentifierPath);
}

function joinTimeOfDay(values: Values): void {
  const time = take(values, TIME_OF_DAY);
  const day = values.get('timestamp');
  if (!time || typeof day !== 'string' || day.includes('T')) return;

  const target = { path: 'timestamp', type: 'date' } as const;
  values.set(
    'timestamp',
    convertCell(`${day} ${time}`, target, 'the date and time columns') ?? day,
  );
}

function joinTimeZone(values: Values, unread: Cells['unread']): void {
  const zone = take(values, TIME_ZONE);
  const local = values.get('timestamp');
  if (typeof zone !== 'string' || typeof local !== 'string' || local.endsWith('Z')) return;

  const time = inZone(local, zone);
  if (time) values.set('timestamp', time);
  else unread.set(TIME_ZONE, `The zone ${quote(zone)} is unknown, so the account's is used.`);
}

/** Facts about a person need no date. Something they did would be taken as done today. */
function checkTime(values: Values, { links }: FilePlan): void {
  if (values.has('timestamp') || values.get('event') === 'identify') return;

  const time = links.find(({ path }) => path === 'timestamp');
  if (time) throw badInput('timestamp', `The row has no time in "${time.column.name}".`);
}
