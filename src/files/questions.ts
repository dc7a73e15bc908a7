// What only the user can say of a file. It is not imported while one of these is open.
import { distance } from 'fastest-levenshtein';
import { quote } from '../domain/activity/attributes.ts';
import { badInput, type Refusal } from '../domain/common/refusal.ts';
import type { ValueList } from './options.ts';
import { nameKey } from './paths.ts';
import type { Question } from './reports.ts';
import type { Column } from './survey.ts';
import { readLooseBoolean } from './values/boolean.ts';
import { isDate } from './values/date.ts';
import { splitList } from './values/text.ts';

/** In an answer, these stand for every value in doubt, and for an empty cell. */
export const EVERY_VALUE = '*';
export const EMPTY_CELL = '(empty)';

const VALUES_NAMED = 8;

export function refusalFor(questions: readonly Question[]): Refusal | undefined {
  const open = questions.filter(({ answered }) => !answered);
  const message = open.map(({ text, advice }) => `${text} ${advice}`).join(' ');
  return open[0] && badInput(open[0].option, message);
}

export function listOf(values: readonly string[]): string {
  const named = values.slice(0, VALUES_NAMED).map(quote).join(', ');
  return values.length > VALUES_NAMED ? `${named} and more` : named;
}

/** The values that the user listed for a column. A yes, a no or a date stands for all of its kind. */
export class Answer {
  private readonly keys: ReadonlySet<string>;

  private constructor(private readonly values: readonly string[]) {
    this.keys = new Set(values.filter((value) => value !== EVERY_VALUE).map(keyOf));
  }

  /** An answer may be meant for another file of the same import, so it need not fit a column. */
  static about(column: Column, lists: readonly ValueList[] = []): Answer | undefined {
    const own = lists.filter((list) => nameKey(list.column) === nameKey(column.name));
    return own.length > 0 ? new Answer(own.flatMap(({ values }) => values)) : undefined;
  }

  get takesEveryDoubt(): boolean {
    return this.values.includes(EVERY_VALUE);
  }

  get settlesYesAndNo(): boolean {
    return this.keys.has('true') || this.keys.has('false');
  }

  /** A cell of tags is listed if one of them is. */
  lists(text: string): boolean {
    if (text === '') return this.keys.has(EMPTY_CELL);
    return [text, ...splitList(text)].some((part) => this.keys.has(keyOf(part)));
  }

  /** A mistyped value would silently leave out the rows that it was meant for. */
  checkSpelling(column: Column, doubts: readonly string[], option: string): void {
    const held = new Set([...column.distinct, ...column.mentions].map(keyOf));
    for (const value of this.values.filter((each) => !held.has(keyOf(each)))) {
      const isNear = (doubt: string) => distance(keyOf(doubt), keyOf(value)) <= value.length / 3;
      const meant = doubts.find((doubt) => !this.lists(doubt) && isNear(doubt));
      if (!meant) continue;
      throw badInput(
        option,
        `"${column.name}" has no ${quote(value)}. Did you mean ${quote(meant)}?`,
      );
    }
  }
}

function keyOf(text: string): string {
  if (text === EMPTY_CELL) return text;
  if (!/^\d{5}$/.test(text) && isDate(text)) return '(a date)';
  const isYesOrNo = !/subscri|opt/i.test(text) && readLooseBoolean(text) !== undefined;
  return isYesOrNo ? String(readLooseBoolean(text)) : text.toLowerCase().replace(/[\s_]+/g, ' ');
}
