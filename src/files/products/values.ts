// A product's price, sale and stock, as files write them.
import { DateTime } from 'luxon';
import { quote } from '../../domain/activity/attributes.ts';
import { CURRENCIES } from '../../domain/common/currency.ts';
import type { Json } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import { nameKey } from '../paths.ts';
import { badFile } from '../table.ts';
import { readLooseBoolean } from '../values/boolean.ts';
import { currencyIn, type DecimalMark, type NumberReadings, readNumber } from '../values/number.ts';

const CODE = /(?<![a-z])[a-z]{3}(?![a-z])/i;
/** Each of these stands for several currencies. */
const SHARED_SIGN = /\p{Sc}|\bkr\b/u;

/** A product that is on order cannot be had now. */
const STOCK_WORDS = new Map([
  ...['instock', 'available', 'limitedavailability'].map((word) => [word, true] as const),
  ...`outofstock soldout unavailable discontinued preorder backorder onbackorder availablefororder`
    .split(' ')
    .map((word) => [word, false] as const),
]);

function codeIn(text: string): string | undefined {
  const code = CODE.exec(text)?.[0].toUpperCase();
  return code && CURRENCIES.includes(code) ? code : undefined;
}

export function readingsOf(cell: Json): NumberReadings {
  if (typeof cell === 'number') return { point: cell, comma: cell };
  const text = String(cell);
  return text.includes('%') ? {} : readNumber(codeIn(text) ? text.replace(CODE, '').trim() : text);
}

export function readPrice(cell: Json, mark: DecimalMark | undefined): number {
  const readings = readingsOf(cell);
  const { point, comma } = readings;
  const price = point ?? comma;
  if (price === undefined) throw badFile(`${quote(cell)} is not a price.`);
  if (point === undefined || comma === undefined || point === comma) return price;
  if (mark) return mark === 'point' ? point : comma;
  throw badFile(`${quote(cell)} may mean ${point} or ${comma}. Write it with two decimals.`);
}

/** Refuses unless whatever currency the text names is the account's. */
export function checkCurrency(text: string, account: string | null): void {
  const named = codeIn(text) ?? currencyIn(text);
  if (named !== undefined && account === null) {
    throw badFile(
      `The price is in ${named}, and the account has no currency yet. Set it in Settings.`,
    );
  }
  const sign = named === undefined ? SHARED_SIGN.exec(text.normalize('NFKC'))?.[0] : undefined;
  const isForeign = named ? named !== account : sign && account && !signOf(account).includes(sign);
  if (isForeign)
    throw badFile(`The price is in ${named ?? sign}, not in the account's ${account}.`);
}

const signs = new Map<string, string>();

function signOf(currency: string): string {
  const style = { style: 'currency', currency, currencyDisplay: 'narrowSymbol' } as const;
  const sign = signs.get(currency) ?? new Intl.NumberFormat('en', style).format(0);
  signs.set(currency, sign);
  return sign;
}

export function readStock(cell: Json): boolean {
  const text = String(cell).replace(/^https?:\/\/schema\.org\//, '');
  const { point, comma } = readNumber(text);
  const count = point ?? comma;
  const inStock =
    count === undefined ? (STOCK_WORDS.get(nameKey(text)) ?? readLooseBoolean(text)) : count > 0;
  if (inStock !== undefined) return inStock;
  throw badFile(
    `${quote(cell)} does not say whether it is in stock. Write in_stock or out_of_stock.`,
  );
}

/** From the first instant of a sale up to, but not at, the second. A time with no zone is in UTC. */
export function readSalePeriod(start: string, end: string): [Instant, Instant] {
  const read = (text: string) => {
    const time = DateTime.fromISO(text.trim().replace(' ', 'T'), { zone: 'utc' });
    if (time.isValid) return time;
    throw badFile(`A sale's dates are written as 2027-03-01T09:00+0100, not ${quote(text)}.`);
  };
  const isWholeDay = !end.includes(':');
  return [
    start.trim() ? read(start).toMillis() : Number.NEGATIVE_INFINITY,
    end.trim()
      ? read(end)
          .plus({ days: Number(isWholeDay) })
          .toMillis()
      : Number.POSITIVE_INFINITY,
  ];
}
