import {
  AssertionError,
  type Liquid,
  LiquidError,
  type Template as Parsed,
  toValueSync,
} from 'liquidjs';
import { LRUCache } from 'lru-cache';
import { DEFAULT_LIMITS } from '../common/limits.ts';
import { badInput, limitExceeded } from '../common/refusal.ts';
import type { Instant } from '../common/time.ts';
import { slugsOfTags } from './coupon-tag.ts';
import { type Destination, isAllowedLink, oneLine } from './escape.ts';
import { type HtmlLink, replaceLinks } from './html-links.ts';
import { confinedLiquid, type Globals, OUTPUT_CHARACTERS_MAX } from './liquid.ts';
import { isProse, Output } from './output.ts';
import type { Scope } from './scope.ts';
import { CountingContext, Work } from './work.ts';

export interface RenderContext {
  readonly scope: Scope;
  readonly now: Instant;
  /** The zone in which the `date` filter writes. UTC unless given. */
  readonly timeZone?: string;
  /** The one in which the `money` filter writes, unless it is given another. */
  readonly currency?: string | null;
  /** A link that is not allowed is refused, and not emptied. */
  readonly needsItsLinks?: boolean;
  /** Templates that are given the same share one limit. */
  readonly work?: Work;
}

export interface Template {
  readonly source: string;
  readonly destination: Destination;
  /** The input field that a refusal names. */
  readonly field: string;
}

const ENGINES: Readonly<Record<Destination, Liquid>> = {
  html: confinedLiquid('html'),
  text: confinedLiquid('text'),
  header: confinedLiquid('header'),
  url: confinedLiquid('url'),
  json: confinedLiquid('json'),
};

type Finish = (output: string, source: string, drop: (link: string) => string) => string;

/** Applied to the whole result, so that not even `| raw` gets round them. */
const FINISHES: Partial<Record<Destination, Finish>> = {
  header: oneLine,
  url: (output, source, drop) => (isAllowedLink(output, source) ? output.trim() : drop(output)),
  html: (output, source, drop) =>
    replaceLinks(output, (link) => (isHarmless(link, source) ? undefined : drop(link.url))),
};

const PARSED = new LRUCache<string, Parsed[]>({
  maxSize: 4_000_000,
  sizeCalculation: (_parsed, key) => key.length,
});

/** The text part that Baton makes of a mail repeats its steps, and the author pays for them once. */
const DERIVED_TEXT = 'detail.derivedText';

export const HAS_LIQUID = /\{[{%]/;
const ONE_VALUE = /^\s*\{\{[^{}]*\}\}\s*$/;

/** Refuses bad syntax, and unknown tags and filters. An unknown field is fine: it renders empty. */
export function checkTemplate({ source, destination, field }: Template): void {
  refusingAs(field, () => ENGINES[destination].parse(source));
}

/** A draft's template may be broken, and then names none. */
export function couponSlugsOf({ source, destination }: Template): string[] {
  if (!source.includes('coupon')) return [];
  try {
    return slugsOfTags(ENGINES[destination].parse(source));
  } catch {
    return [];
  }
}

/** The paths that it reads and does not assign itself, such as `cart.items`. None, if it is broken. */
export function variablesIn(source: string): string[] {
  try {
    const paths = ENGINES.text.globalVariableSegmentsSync(source).map((segments) => {
      const end = segments.findIndex((segment) => typeof segment !== 'string');
      return (end < 0 ? segments : segments.slice(0, end)).join('.');
    });
    return [...new Set(paths)].filter(Boolean);
  } catch (error) {
    if (error instanceof LiquidError || error instanceof AssertionError) return [];
    throw error;
  }
}

export function renderTemplate(template: Template, context: RenderContext): string {
  const { source, destination, field } = template;
  const { work: shared = new Work(DEFAULT_LIMITS.templateSteps) } = context;
  const work = field === DERIVED_TEXT ? shared.apart() : shared;
  const output = HAS_LIQUID.test(source)
    ? refusingAs(field, () => run(template, context, work), work)
    : source;

  if (output.length > OUTPUT_CHARACTERS_MAX) {
    const message = `The template in ${field} makes over ${OUTPUT_CHARACTERS_MAX} characters.`;
    throw limitExceeded('templateOutput', message, field);
  }

  const drop = (link: string) => {
    if (!context.needsItsLinks) return '';
    const scheme = URL.parse(link.trim())?.protocol ?? 'unknown';
    throw badInput(field, `A link in ${field} has a scheme that is not allowed there (${scheme}).`);
  };
  return FINISHES[destination]?.(output, source, drop) ?? output;
}

/** For rendering many times. Text without Liquid is the same for everyone. */
export function prepareTemplate(template: Template): (context: RenderContext) => string {
  if (HAS_LIQUID.test(template.source)) return (context) => renderTemplate(template, context);

  let output: string | undefined;
  return (context) => {
    output ??= renderTemplate(template, context);
    return output;
  };
}

function run({ source, destination }: Template, rendering: RenderContext, work: Work) {
  const { scope, now, timeZone = 'UTC', currency = null } = rendering;
  // In `{{ cartUrl }}` the value is the link itself, not a part of one to be encoded.
  const kind = destination === 'url' && ONE_VALUE.test(source) ? 'text' : destination;
  const engine = ENGINES[kind];
  const key = `${kind}:${source}`;
  let parsed = PARSED.get(key);
  if (!parsed) {
    parsed = engine.parse(source);
    PARSED.set(key, parsed);
  }
  const globals: Globals = { now: new Date(now), timeZone, currency };

  // A copy, since `increment` writes to the scope.
  const variables = { ...scope, now: globals.now };
  const context = new CountingContext(
    work,
    variables,
    engine.options,
    { globals, sync: true },
    { liquid: engine },
  );
  const output = isProse(kind) ? new Output(kind) : undefined;
  return String(toValueSync(engine.renderer.renderTemplates(parsed, context, output)));
}

function isHarmless({ tag, url }: HtmlLink, source: string): boolean {
  return isAllowedLink(url, source) || (tag === 'img' && url.startsWith('data:image/'));
}

function refusingAs<T>(field: string, use: () => T, work?: Work): T {
  try {
    return use();
  } catch (error) {
    const ofTemplate =
      error instanceof LiquidError ||
      error instanceof AssertionError ||
      error instanceof RangeError;
    if (!ofTemplate) throw error;

    const message = `The template in ${field} cannot be used: ${error.message}`;
    if (work?.isOver) throw limitExceeded('templateSteps', message, field);
    throw error.message.includes('limit exceeded')
      ? limitExceeded('templateWork', message, field)
      : badInput(field, message);
  }
}
