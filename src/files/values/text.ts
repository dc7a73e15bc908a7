import type { Json } from '../../domain/common/json.ts';

const PLAIN = /^[ -~]*$/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: finding them is the purpose
const INVISIBLE = /\x1b\[[\d;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u200e\u200f\u202a-\u202e]/g;
const EMAIL = /^[^\s@,;|]+@[^\s@,;|]+\.[^\s@,;|]+$/;
const ERROR_VALUE = /^(#(N\/A|NV|VALUE!|REF!|DIV\/0!|NAME\?|NUM!|NULL!|ERROR!)|NULL|null|\\N|NaN)$/;
const NO_VALUE =
  /^(n\/?a|n\.a\.|nan|nat|none|null|unknown|tbd|-?inf(inity)?|[-–—?.]+|0000-00-00.*)$/i;

const FORMULA_START = /^[=+\-@\t\r＝＋－＠]/;
/** A number, or a phone number with a space after its country. `+1-555-0100` is a subtraction. */
const SIGNED_DIGITS = /^([+-]\d+(\.\d+)?|\+\d+ \(?\d[\d ().-]*)$/;
const GUARDED = /^'+([=+\-@\t\r＝＋－＠]|[\d ().-]+$)/;

/** One spelling for text that looks the same, without what copying and padding leave behind. */
export function cleanText(text: string): string {
  return (PLAIN.test(text) ? text : withoutInvisibles(text)).trim();
}

export function withoutInvisibles(text: string): string {
  return text
    .replace(INVISIBLE, '')
    .replace(/[\u00a0\u202f]/g, ' ')
    .normalize();
}

export function isEmail(text: string): boolean {
  return EMAIL.test(text);
}

/** What a spreadsheet or database writes where it has no value. It is empty in any column. */
export function isErrorValue(text: string): boolean {
  return ERROR_VALUE.test(text);
}

/** What people type in place of a number or date. As text it may be real: NA is Namibia. */
export function meansNoValue(text: string): boolean {
  return NO_VALUE.test(text);
}

/** Undoes `'01234`, `="01234"` and `'-5.2`, which exports write so that a spreadsheet keeps text. */
export function withoutSpreadsheetGuard(text: string): string {
  return GUARDED.test(text) ? text.slice(1) : text.replace(/^="(.*)"$/, '$1');
}

/** Keeps a spreadsheet from running the text, in a way that `withoutSpreadsheetGuard` undoes. */
export function withSpreadsheetGuard(text: string): string {
  const mayRun = FORMULA_START.test(text) && !SIGNED_DIGITS.test(text);
  return mayRun || GUARDED.test(text) ? `'${text}` : text;
}

export function cellText(cell: Json | undefined): string {
  if (cell === undefined || cell === null) return '';
  return typeof cell === 'object' ? JSON.stringify(cell) : withoutSpreadsheetGuard(String(cell));
}

/** A list of texts, or a map, as Baton and others write them into a cell. */
export function readJsonCell(text: string): Json | undefined {
  if (!/^(\[(".*")?\]|\{(".*)?\})$/s.test(text)) return undefined;
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Splits `a, b`, `a; b`, `a|b`, `a ::: b`, `"a","b"` and `["a", "b"]`. */
export function splitList(text: string): string[] {
  const quoted = /^\[?".*"\]?$/s.test(text);
  const items = quoted
    ? [...text.matchAll(/"((?:[^"\\]|\\.)*)"/g)].map(([, item = '']) => item.replace(/\\"/g, '"'))
    : text.replace(/^\[\]$/, '').split(/[,;|\n]| ::: /);
  return items.map((item) => item.trim()).filter(Boolean);
}
