import { type Context, filters, Liquid, toValue } from 'liquidjs';
import { CalendarDay, dayNamedBy } from '../common/calendar-day.ts';
import { currencyCode, formatMoney } from '../common/currency.ts';
import { numberIn } from '../rules/term.ts';
import { CouponTag } from './coupon-tag.ts';
import { type Destination, ESCAPES } from './escape.ts';
import { insertionOf, markEncodedValues } from './marked-values.ts';
import { isProse } from './output.ts';
import { countFilters } from './work.ts';

export const TEMPLATE_CHARACTERS_MAX = 500_000;
export const OUTPUT_CHARACTERS_MAX = 1_000_000;
const ALLOCATIONS_MAX = 2_500_000;
/** For whatever the count of steps misses. */
const RENDER_MS_MAX = 1_000;

const FILE_TAGS = ['include', 'render', 'layout', 'block'];

/** A value that ends in one of these filters is already fit for that destination. */
const ESCAPING_FILTERS: Readonly<Record<Destination, readonly string[]>> = {
  html: ['raw'],
  url: ['raw', 'url_encode'],
  json: ['raw', 'json'],
  text: ['raw'],
  header: ['raw'],
};

interface FilterCall {
  readonly context: Context;
}
export interface Globals {
  readonly now: Date;
  readonly timeZone: string;
  readonly currency: string | null;
}

type Filter = (this: FilterCall, value: unknown, ...rest: unknown[]) => unknown;

/** A Liquid that reads no file, clock or random source. Render it with `Globals`. */
export function confinedLiquid(destination: Destination): Liquid {
  const liquid = new Liquid({
    templates: {},
    ownPropertyOnly: true,
    strictFilters: true,
    timezoneOffset: 0,
    locale: 'en-US',
    parseLimit: TEMPLATE_CHARACTERS_MAX,
    memoryLimit: ALLOCATIONS_MAX,
    renderLimit: RENDER_MS_MAX,
    // @ts-expect-error Its types ask for text, but Liquid hands on whatever it gets to the output.
    outputEscape(this: FilterCall, value: unknown) {
      const text = (each: unknown) => countedText(this.context, each);
      return isProse(destination)
        ? insertionOf(value, destination, text)
        : ESCAPES[destination](text(value));
    },
  });

  for (const tag of FILE_TAGS) delete liquid.tags[tag];
  delete liquid.filters.sample;
  liquid.registerTag('coupon', CouponTag);

  for (const name of Object.keys(filters).filter((filter) => filter.startsWith('date'))) {
    liquid.registerFilter(name, onGivenClock(name));
  }
  liquid.registerFilter('money', money);
  for (const name of ESCAPING_FILTERS[destination]) {
    liquid.registerFilter(name, { raw: true, handler: counted(builtIn(name)) });
  }
  if (isProse(destination)) markEncodedValues(liquid, destination);
  countFilters(liquid);
  return liquid;
}

function builtIn(name: string): Filter {
  const filter = filters[name];
  return (typeof filter === 'function' ? filter : filter?.handler) as Filter;
}

function onGivenClock(name: string): Filter {
  const filter = builtIn(name);
  return function (value, format, last) {
    const { now, timeZone } = this.context.globals as Globals;
    const text = value instanceof CalendarDay ? value.text : value;
    const day = typeof text === 'string' ? dayNamedBy(text) : undefined;
    if (day) return filter.call(this, new Date(day), format, name === 'date' ? 'UTC' : last);

    const time = value === 'now' || value === 'today' ? now : value;
    return filter.call(this, time, format, name === 'date' ? (last ?? timeZone) : last);
  };
}

/** `{{ netSpent | money }}`, or with a currency and a language: `{{ 8000 | money: "JPY", "de" }}`. */
function money(this: FilterCall, value: unknown, currency?: unknown, locale?: unknown): string {
  const amount = numberIn(toValue(value));
  if (amount === undefined) return '';

  const code =
    currencyCode(textOf(toValue(currency))) ?? (this.context.globals as Globals).currency;
  return formatMoney(amount, code, textOf(toValue(locale)) || undefined);
}

function counted(filter: Filter): Filter {
  return function (...input) {
    return countedText(this.context, filter.apply(this, input));
  };
}

/** Liquid does not count output, so a `capture` that doubles itself would pass its memory limit. */
function countedText(context: Context, value: unknown): string {
  const text = textOf(toValue(value));
  context.memoryLimit.use(text.length);
  return text;
}

function textOf(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value)) return value.map(textOf).join(', ');
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}
