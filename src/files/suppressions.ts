// Reads a suppression list: a bare one, Baton's own, or Klaviyo's, Mailchimp's or SendGrid's.
import { isJsonObject, type Json } from '../domain/common/json.ts';
import { type Instant, parseIsoTime } from '../domain/common/time.ts';
import type { Reason } from '../domain/suppression/reasons.ts';
import type { Finding, Wanted } from '../domain/suppression/report.ts';
import { namesUtc, obviousPath, wordsOf } from './column-names.ts';
import { type Heading, headingOf, namesOptOuts } from './consent/headings.ts';
import { isListStatus, verdictOn } from './consent/verdicts.ts';
import { openTable } from './formats/open-table.ts';
import { nameKey } from './paths.ts';
import type { InputFile } from './plan.ts';
import { fileSource, unpack } from './source.ts';
import { badFile, type ReadContext, type Row, type Table } from './table.ts';
import { readDate, readDateFromDigits } from './values/date.ts';
import { cellText, isEmail } from './values/text.ts';
import type { Workspace } from './workspace.ts';

/** For a whole cell or a column's name. A mail server's reply that speaks of spam is no complaint. */
const REASON_WORDS: readonly [Reason, RegExp][] = [
  ['SOFT_BOUNCES', /^(repeated)?softbounces$/],
  ['HARD_BOUNCE', /^((hard)?bounced?(at)?|cleaned|cleantime|invalid(email)?|5(1(1|2|10)|21))$/],
  ['COMPLAINT', /^(spam|(spam)?complaint|spamreport|complained|markedasspam)$/],
  ['UNSUBSCRIBED', /^(unsub(scribed?)?|opt(ed)?out)(at|time|date)?$/],
  ['MANUAL', /^(manual|(user|manually)suppressed|addedbyhand)$/],
  ['IMPORTED', /^imported$/],
];

const REASON_IN_NAME: readonly [Reason, RegExp][] = [
  ['HARD_BOUNCE', /(?<!soft )\bbounce|\b(cleaned|invalid)/],
  ['COMPLAINT', /\b(spam|complain)/],
  ['UNSUBSCRIBED', /\b(unsub|opt(ed)? ?out)/],
];

const REASON_COLUMN = /(reason|status|type|consent)$/;
const CLEANED_COLUMN = 'cleantime';
const TIME_COLUMN =
  /^(cleantime|(unsub(scribed?)?|suppress(ed|ion)|bounced?|opt(ed)?out)(at|on|time|date|timestamp)|created|date|time(stamp)?)(utc)?$/;
/** A table with such a column tells row by row who is not to be mailed. */
const TELLING: readonly (Heading | undefined)[] = [
  'consent',
  'optOut',
  'optOutReason',
  'mailStatus',
];

const isAddressColumn = (name: string) => obviousPath(name, false) === 'email';

const CONTEXT: ReadContext = {
  isKnownColumn: (name) => isAddressColumn(name) || TELLING.includes(headingOf(name)),
  isIdentifier: isAddressColumn,
  mayLackHeader: true,
  note() {},
};

interface Column {
  readonly key: string;
  readonly heading: Heading | undefined;
  readonly isAddress: boolean;
  readonly isUtc: boolean;
}

interface Cell extends Column {
  readonly name: string;
  readonly text: string;
}

/** Answers with a function that reads the file from its start. */
export async function readSuppressions(file: InputFile, zone: string, workspace: Workspace) {
  const readers: ListReader[] = [];
  for (const source of await unpack(fileSource(file.path, file.name), workspace)) {
    readers.push(new ListReader(await openTable(source, CONTEXT, workspace), source.name, zone));
  }

  return async function* (): AsyncIterable<Finding> {
    for (const reader of readers) yield* reader.findings();
    if (!readers.some(({ hasAddresses }) => hasAddresses)) {
      throw badFile('The file holds no email addresses.');
    }
  };
}

class ListReader {
  hasAddresses = false;
  private readonly columns = new Map<string, Column>();
  private readonly nameWords: string;

  constructor(
    private readonly table: Table,
    private readonly fileName: string,
    private readonly zone: string,
  ) {
    this.nameWords = wordsOf(fileName.replace(/^.*[\\/]/, ''));
    for (const name of table.columns ?? []) this.columnOf(name);
  }

  async *findings(): AsyncIterable<Finding> {
    for await (const row of this.table.rows()) {
      const { line } = row;
      const cells = this.cellsOf(row);
      const addresses = this.addressesIn(cells);
      this.hasAddresses ||= addresses.length > 0;

      const leftOut = addresses.length > 0 ? this.whyLeftOut(cells, line) : 'No email address';
      if (leftOut) yield { line, leftOut };
      for (const cause of leftOut ? [] : this.causesIn(cells)) {
        for (const address of addresses) yield { line, address, ...cause };
      }
    }
  }

  private columnOf(name: string): Column {
    const known = this.columns.get(name);
    if (known) return known;
    const [key, heading] = [nameKey(name), headingOf(name)];
    const column = { key, heading, isAddress: isAddressColumn(name), isUtc: namesUtc(name) };
    this.columns.set(name, column);
    return column;
  }

  /** A row that does not fit its header still counts, if it can be lined up with an address. */
  private cellsOf(row: Row): Cell[] {
    const readings = ('cells' in row ? [row.cells] : (row.guesses ?? [])).map((cells) =>
      [...cells].map(([name, value]) => ({ ...this.columnOf(name), name, text: cellText(value) })),
    );
    return readings.find((cells) => this.addressesIn(cells).length > 0) ?? [];
  }

  private addressesIn(cells: readonly Cell[]): string[] {
    const hasColumn = [...this.columns.values()].some(({ isAddress }) => isAddress);
    return cells
      .filter(({ isAddress }) => isAddress || !hasColumn)
      .flatMap(({ text }) => text.toLowerCase().split(/[\s,;<>]+|mailto:/))
      .filter(isEmail);
  }

  /** An export of all contacts must not suppress those among them who may be mailed. */
  private whyLeftOut(cells: readonly Cell[], line: number): string | undefined {
    if (/\bblocks\b/.test(this.nameWords)) return 'A block says nothing against the address';

    const judged = cells
      .filter(({ heading }) => heading === 'status' || TELLING.includes(heading))
      .map((cell) => ({ ...cell, verdict: verdictOn(cell.text, cell.heading ?? 'other') }));
    const isCleaned = cells.some(({ key }) => key === CLEANED_COLUMN);
    if (isCleaned || judged.some(({ verdict }) => verdict === 'optsOut')) return undefined;

    const isMailable = judged.some(
      ({ verdict, text }) => verdict === 'agrees' || isListStatus(text),
    );
    const tellsByRow = [...this.columns.values()].some(({ heading }) => TELLING.includes(heading));
    if (!isMailable && (!tellsByRow || namesOptOuts(this.fileName, false))) return undefined;

    const doubt = judged.find(
      ({ verdict, heading }) => verdict === 'doubt' && heading !== 'status',
    );
    if (!doubt) return 'Not marked as suppressed';
    const place = `column "${doubt.name}" (${this.table.unit} ${line})`;
    throw badFile(
      `"${doubt.text.slice(0, 60)}" in ${place} may or may not mean suppressed. ` +
        'Keep only the rows to suppress, and take that column out.',
      line,
    );
  }

  private causesIn(cells: readonly Cell[]): Omit<Wanted, 'address'>[] {
    const records = cells.flatMap(({ heading, text }) =>
      heading === 'optOut' ? recordsIn(text) : [],
    );
    const recorded = records.map(({ reason, timestamp }) => ({
      reason: reasonOf(nameKey(cellText(reason))) ?? 'IMPORTED',
      at: timeOf(cellText(timestamp), 'UTC'),
    }));
    if (recorded.length > 0) return recorded;

    const said = cells
      .filter(({ key }) => REASON_COLUMN.test(key))
      .map(({ text }) => nameKey(text));
    const marks = cells.filter(
      ({ key, text, heading }) =>
        key === CLEANED_COLUMN || (heading === 'optOut' && verdictOn(text, heading) === 'optsOut'),
    );
    const reason =
      [...said, ...marks.map(({ key }) => key)].map(reasonOf).find(Boolean) ??
      REASON_IN_NAME.find(([, words]) => words.test(this.nameWords))?.[0];

    // In a table of contacts, a bare "created" is when the person was added.
    const isOfContacts =
      [...this.columns.values()].some(({ heading }) =>
        ['consent', 'mailStatus', 'optOut'].includes(heading ?? ''),
      ) || said.some(isListStatus);
    const times = cells
      .filter((cell) => TIME_COLUMN.test(cell.key) && (!isOfContacts || marks.includes(cell)))
      .flatMap(({ text, isUtc }) => timeOf(text, isUtc ? 'UTC' : this.zone) ?? []);
    return [
      { reason: reason ?? 'IMPORTED', at: times.length > 0 ? Math.max(...times) : undefined },
    ];
  }
}

function reasonOf(key: string): Reason | undefined {
  return REASON_WORDS.find(([, words]) => words.test(key))?.[0];
}

/** Klaviyo lists a profile's suppressions as JSON in one cell. */
function recordsIn(text: string) {
  if (!/^\[\s*\{/.test(text)) return [];
  try {
    return (JSON.parse(text) as Json[]).filter(isJsonObject);
  } catch {
    return [];
  }
}

/** Nothing for a date that has two readings: a guess that is too early could let a yes outrank it. */
function timeOf(text: string, zone: string): Instant | undefined {
  const { dmy = readDateFromDigits(text), mdy = dmy } = readDate(text);
  return mdy !== undefined && mdy === (dmy ?? mdy) ? parseIsoTime(mdy, zone) : undefined;
}
