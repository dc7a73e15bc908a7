import type { Json } from '../domain/common/json.ts';
import { DEFAULT_LIMITS } from '../domain/common/limits.ts';
import { limitExceeded } from '../domain/common/refusal.ts';
import { wordsOf } from './column-names.ts';
import { mentionsOptOut } from './consent/verdicts.ts';
import type { ValueType } from './paths.ts';
import type { Table } from './table.ts';
import { readBoolean, readLooseBoolean } from './values/boolean.ts';
import { type DateOrder, readDate, readDateFromDigits, readDayAndMonth } from './values/date.ts';
import { type DecimalMark, looksLikeCode, readNumber } from './values/number.ts';
import {
  cellText,
  isEmail,
  isErrorValue,
  meansNoValue,
  readJsonCell,
  splitList,
} from './values/text.ts';

export interface Example {
  readonly line: number;
  readonly text: string;
}

/** What a column's values say about a choice between two conventions. */
export class Evidence<Way extends string> {
  /** The first value that can be read only this way. */
  readonly only = new Map<Way, Example>();
  /** The first value that means two different things. */
  ambiguous: Example | undefined;

  constructor(private readonly ways: readonly [Way, Way]) {}

  /** Says whether the value can be read at all. */
  weigh(readings: Partial<Record<Way, unknown>>, example: Example): boolean {
    const [first, second] = this.ways.filter((way) => readings[way] !== undefined);
    if (!first) return false;

    if (!second && !this.only.has(first)) this.only.set(first, example);
    if (second && readings[first] !== readings[second]) this.ambiguous ??= example;
    return true;
  }
}

const CODE_NAME =
  /\b(id|zip|zipcode|postcode|phone|mobile|fax|sku|code|ean|upc|isbn|iban|version)\b|.\b(number|no|nr)$|#/;
const DATE_NAME = /\b(date|timestamp)\b|. at$/;
/** Norway is `NO` and Slovenia `SI`. */
const PLACE_NAME =
  /\b(country|land|nationality|citizenship|market|region|language|lang|locale|iso|cc)( \d+| code)?$/;
const DAY_AND_MONTH = /^\d\d?([-/]\d\d?|\.\d\d?\.)$/;
const VALUES_KEPT = 100;
const VALUE_LENGTH_MAX = 200;
const LIST_NAME = /^(tags|labels|interests)$/;

/** All that we keep of a column after reading every one of its values. */
export class Column {
  readonly decimal = new Evidence<DecimalMark>(['point', 'comma']);
  readonly dateOrder = new Evidence<DateOrder>(['dmy', 'mdy']);
  /** Of dates that lack their year. */
  readonly dayOrder = new Evidence<DateOrder>(['dmy', 'mdy']);
  /** The first value that is neither a number nor a date. */
  firstText: Example | undefined;
  /** Up to two of the addresses in the rows where this column has 0. */
  readonly addressesAtZero = new Set<string>();
  /** The first of its different values, but for dates. */
  readonly distinct = new Set<string>();
  firstDate: string | undefined;
  /** The first value that is not all ASCII, which shows whether the encoding is right. */
  firstAccented: string | undefined;
  /** The first of the tags and remarks in it that may ask for no mail. */
  readonly mentions = new Set<string>();
  private hasCodes = false;
  private hasJson = false;
  private filled = 0;
  private readonly count = {
    number: 0,
    date: 0,
    digitDate: 0,
    boolean: 0,
    flag: 0,
    email: 0,
    json: 0,
  };

  constructor(readonly name: string) {}

  add(value: Json, line: number): void {
    const text = cellText(value);
    if (value === null || isErrorValue(text)) return;
    if (typeof value === 'object' || meansNoValue(text)) {
      this.hasJson ||= typeof value === 'object';
      this.keepWords(text);
      return;
    }
    this.filled++;

    if (readBoolean(text) !== undefined) this.count.boolean++;
    if (readLooseBoolean(text) !== undefined) this.count.flag++;

    if (typeof value === 'number') this.addNumber(text);
    else this.addText({ line, text });
  }

  /** The type of a custom field: one that every value has, or else text. */
  get type(): ValueType {
    const words = wordsOf(this.name);
    const { number, date, digitDate, boolean, json } = this.count;

    if (this.hasJson) return 'any';
    if (LIST_NAME.test(words)) return 'set';
    if (this.filled === 0) return 'text';
    if (date + (DATE_NAME.test(words) ? digitDate : 0) === this.filled) return 'date';
    if (json === this.filled) return 'json';
    if (boolean === this.filled && !this.holdsPlaces(words)) return 'boolean';
    return number === this.filled && !this.hasCodes && !CODE_NAME.test(words) ? 'number' : 'text';
  }

  /** Whether most values are of this kind. Those of an empty column are. */
  isMostly(kind: 'number' | 'date' | 'boolean' | 'email'): boolean {
    const { number, date, digitDate, flag, email } = this.count;
    return { number, date: date + digitDate, boolean: flag, email }[kind] * 2 >= this.filled;
  }

  /** For a column with few distinct values, such as a status. */
  holds(says: (text: string) => boolean): boolean {
    return [...this.distinct].some(says);
  }

  /** Whether every value is a yes, a no or a date. */
  get isFlag(): boolean {
    return this.count.flag + this.count.date >= this.filled;
  }

  get isEmpty(): boolean {
    return this.filled === 0;
  }

  private holdsPlaces(words: string): boolean {
    return PLACE_NAME.test(words) && !this.holds((text) => text.length > 2 && !meansNoValue(text));
  }

  private keepWords(text: string): void {
    keep(this.distinct, text);
    if (!mentionsOptOut(text)) return;
    for (const part of splitList(text).filter(mentionsOptOut)) keep(this.mentions, part);
  }

  /** A number from JSON or a sheet has no spelling to be in doubt about. */
  private addNumber(text: string): void {
    this.count.number++;
    if (readDateFromDigits(text)) this.count.digitDate++;
    keep(this.distinct, text);
  }

  private addText(example: Example): void {
    const { text } = example;
    if (readDateFromDigits(text)) this.count.digitDate++;
    if (DAY_AND_MONTH.test(text)) this.dayOrder.weigh(readDayAndMonth(text), example);

    if (this.decimal.weigh(readNumber(text), example)) {
      this.count.number++;
      this.hasCodes ||= looksLikeCode(text);
      keep(this.distinct, text);
    } else if (this.dateOrder.weigh(readDate(text), example)) {
      this.count.date++;
      this.firstDate ??= text;
    } else {
      this.firstText ??= example;
      if (!this.firstAccented && /\P{ASCII}/u.test(text)) this.firstAccented = text.slice(0, 40);
      this.keepWords(text);
      if (readJsonCell(text) !== undefined) this.count.json++;
      if (isEmail(text)) this.count.email++;
    }
  }
}

function keep(values: Set<string>, text: string): void {
  if (values.size < VALUES_KEPT) values.add(text.slice(0, VALUE_LENGTH_MAX));
}

function holdsEmail(cell: Json): cell is string {
  return typeof cell === 'string' && isEmail(cell);
}

export interface Survey {
  readonly columns: readonly Column[];
  readonly rowCount: number;
}

/** Reads the whole table once, so that every choice about it is made before anything is stored. */
export async function surveyTable(table: Table): Promise<Survey> {
  const columns = new Map(table.columns?.map((name) => [name, new Column(name)]));
  let rowCount = 0;

  for await (const row of table.rows()) {
    rowCount++;
    if ('problem' in row) continue;

    const address = [...row.cells.values()].find(holdsEmail)?.toLowerCase();
    for (const [name, value] of row.cells) {
      const column = columns.get(name) ?? new Column(name);
      columns.set(name, column);
      column.add(value, row.line);
      if (address && (value === '0' || value === 0) && column.addressesAtZero.size < 2) {
        column.addressesAtZero.add(address);
      }
    }
    if (!table.columns && columns.size > DEFAULT_LIMITS.fields) {
      throw limitExceeded('fields', `The file has over ${DEFAULT_LIMITS.fields} different keys.`);
    }
  }
  return { columns: [...columns.values()], rowCount };
}
