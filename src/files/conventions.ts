import { badInput } from '../domain/common/refusal.ts';
import { namesUtc } from './column-names.ts';
import type { Link } from './link.ts';
import type { ImportOptions } from './options.ts';
import type { Evidence } from './survey.ts';
import type { Table } from './table.ts';
import type { DateOrder } from './values/date.ts';
import type { DecimalMark } from './values/number.ts';

/** How a column writes dates and numbers. One is left open where its values do not need it. */
export interface Conventions {
  readonly dateOrder?: DateOrder;
  readonly decimal?: DecimalMark;
  /** The column's name says that its times are in UTC. */
  readonly isUtc?: boolean;
}

export interface SettledLink extends Link, Conventions {}

const DATE_FLAGS = 'Pass --date-order dmy or --date-order mdy.';

/** Settles each column from its own values, else from the columns like it, or else refuses. */
export function settleConventions(
  links: readonly Link[],
  table: Table,
  options: ImportOptions,
): SettledLink[] {
  const columnsOf = (type: string) =>
    links.filter((link) => link.type === type).map((l) => l.column);
  const fileOrder = agreed(columnsOf('date').map(({ dateOrder }) => dateOrder));
  const fileMark = agreed(columnsOf('number').map(({ decimal }) => decimal));

  return links.map((link) => {
    if (link.type === 'date') {
      const dateOrder = options.dateOrder ?? dateOrderOf(link, fileOrder, table);
      return { ...link, dateOrder, isUtc: namesUtc(link.column.name) };
    }
    if (link.type === 'number') {
      return { ...link, decimal: options.decimal ?? decimalOf(link, fileMark, table) };
    }
    return link;
  });
}

function dateOrderOf({ column }: Link, fileOrder: DateOrder | undefined, { unit }: Table) {
  const { only, ambiguous } = column.dateOrder;
  if (!ambiguous) return undefined;

  const [dmy, mdy] = [only.get('dmy'), only.get('mdy')];
  if (dmy && mdy) {
    const message =
      `Column "${column.name}" has the day first in ${dmy.text} (${unit} ${dmy.line}), ` +
      `but the month first in ${mdy.text} (${unit} ${mdy.line}). ${DATE_FLAGS}`;
    throw badInput('dateOrder', message);
  }

  const order = agreed([column.dateOrder]) ?? fileOrder;
  if (order) return order;
  const message =
    `In column "${column.name}", ${ambiguous.text} (${unit} ${ambiguous.line}) could have ` +
    `the day or the month first, and no other date tells. ${DATE_FLAGS}`;
  throw badInput('dateOrder', message);
}

function decimalOf({ column }: Link, fileMark: DecimalMark | undefined, table: Table) {
  const { only, ambiguous } = column.decimal;
  if (!ambiguous) return undefined;

  const fallback = fileMark ?? (table.favoursDecimalPoint ? 'point' : undefined);
  const mark = only.size === 0 ? fallback : agreed([column.decimal]);
  if (mark) return mark;
  const message =
    `In column "${column.name}", ${ambiguous.text} (${table.unit} ${ambiguous.line}) could have ` +
    'decimals or thousands, and the other numbers do not tell. ' +
    'Pass --decimal point or --decimal comma.';
  throw badInput('decimal', message);
}

export function agreed<Way extends string>(evidence: readonly Evidence<Way>[]): Way | undefined {
  const [way, other] = new Set(evidence.flatMap(({ only }) => [...only.keys()]));
  return other ? undefined : way;
}
