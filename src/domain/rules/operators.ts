import type { FieldType } from '../common/field.ts';
import { AnniversaryWindow } from './anniversary.ts';
import { type Check, equalsAny, liesIn, liesWithin, matchesText, sharesAny } from './checks.ts';
import { globMatcher, likeMatcher, type Matcher } from './pattern.ts';
import type { AnyOperator, Operator, Truth } from './rule.ts';
import type { Term } from './term.ts';

interface OperatorDefinition {
  /** Completes "<field> …" in an explanation. */
  readonly phrase: string;
  readonly fits: readonly FieldType[];
  /** How many values it takes: WITHIN's circle is `lat`, `lon` and `km`. */
  readonly takes: 'nothing' | 'one' | 'two' | 'list' | 'circle';
  /** The result on an absent field, if that is not `false`. */
  readonly whenAbsent?: 'true' | 'unknown';
  readonly canBeUnknown?: true;
  /** Reads dates as the builder does, where a date alone is the whole day. */
  readonly wholeDays?: true;
  /** Whether a sliding date changes the result on reaching a value or on passing it, if not both. */
  readonly flips?: 'reaching' | 'passing';
  check(terms: readonly Term[], timeZone: string): Check;
}

const ORDERED: readonly FieldType[] = ['number', 'date'];
const TEXTUAL: readonly FieldType[] = ['text', 'set'];
const SCALAR: readonly FieldType[] = ['text', 'number', 'boolean'];

function textOf(terms: readonly Term[]): string {
  return String(terms[0]?.source);
}

function includes(part: string): Matcher {
  return (text) => text.includes(part);
}

const GREATER_THAN: OperatorDefinition = {
  phrase: 'is greater than',
  fits: ['number'],
  takes: 'one',
  canBeUnknown: true,
  flips: 'reaching',
  check: ([from], timeZone) => liesIn({ from, ends: 'excluded' }, timeZone),
};

const LESS_THAN: OperatorDefinition = {
  ...GREATER_THAN,
  phrase: 'is less than',
  flips: 'passing',
  check: ([to], timeZone) => liesIn({ to, ends: 'excluded' }, timeZone),
};

const LIKE: OperatorDefinition = {
  phrase: 'is like',
  fits: TEXTUAL,
  takes: 'one',
  canBeUnknown: true,
  check: (terms) => matchesText(likeMatcher(textOf(terms))),
};

/** This is a share with no threshold. `prepareCondition` supplies one. */
const SHARE = { fits: ORDERED, takes: 'one', check: () => () => false } as const;

export function anniversaryWindowOf([from, to]: readonly Term[], timeZone: string) {
  return new AnniversaryWindow(from?.number ?? 0, to?.number ?? 0, timeZone);
}

const BUILDER_OPERATORS: Readonly<Record<Operator, OperatorDefinition>> = {
  EQUALS: { phrase: 'equals', fits: SCALAR, takes: 'one', check: equalsAny },
  ONE_OF: {
    phrase: 'is one of',
    fits: ['text', 'number', 'set', 'map'],
    takes: 'list',
    check: sharesAny,
  },
  GREATER_THAN,
  AT_LEAST: {
    ...GREATER_THAN,
    phrase: 'is at least',
    flips: 'passing',
    check: ([from], timeZone) => liesIn({ from, ends: 'included' }, timeZone),
  },
  LESS_THAN,
  AT_MOST: {
    ...GREATER_THAN,
    phrase: 'is at most',
    check: ([to], timeZone) => liesIn({ to, ends: 'included' }, timeZone),
  },
  CONTAINS: {
    phrase: 'contains',
    fits: TEXTUAL,
    takes: 'one',
    check(terms) {
      const text = textOf(terms);
      return (value) =>
        typeof value === 'string' ? value.includes(text) : value instanceof Set && value.has(text);
    },
  },
  LIKE,
  AFTER: { ...GREATER_THAN, phrase: 'is after', fits: ['date'], wholeDays: true },
  BEFORE: { ...LESS_THAN, phrase: 'is before', fits: ['date'], wholeDays: true },
  BETWEEN: {
    phrase: 'is between',
    fits: ORDERED,
    takes: 'two',
    wholeDays: true,
    check([from, to], timeZone) {
      const inRange = liesIn({ from, to, ends: 'included' }, timeZone);
      return (value, now) => inRange(value, now) === true;
    },
  },
  WITHIN: {
    phrase: 'is within',
    fits: ['geo'],
    takes: 'circle',
    check(terms) {
      const [lat = NaN, lon = NaN, km = NaN] = terms.map((term) => term.number);
      return liesWithin({ lat, lon }, km);
    },
  },
  EXISTS: {
    phrase: 'exists',
    fits: [...SCALAR, 'date', 'set', 'map', 'geo'],
    takes: 'nothing',
    check: () => (value) => value !== '',
  },
  ANNIVERSARY: {
    phrase: 'has its anniversary',
    fits: ['date'],
    takes: 'two',
    check(terms, timeZone) {
      const window = anniversaryWindowOf(terms, timeZone);
      return (value, now) => window.holds(value, now);
    },
  },
  TOP_PERCENT: { ...SHARE, phrase: 'is in the top' },
  BOTTOM_PERCENT: { ...SHARE, phrase: 'is in the bottom' },
};

/** The one operator table, behind both drivers, validation and explanations. */
export const OPERATORS: Readonly<Record<AnyOperator, OperatorDefinition>> = {
  ...BUILDER_OPERATORS,
  NOT_EQUALS: {
    phrase: 'does not equal',
    fits: SCALAR,
    takes: 'one',
    whenAbsent: 'true',
    canBeUnknown: true,
    check(terms) {
      const equals = equalsAny(terms);
      return (value, now) =>
        typeof value !== 'object' || value instanceof Date ? !equals(value, now) : undefined;
    },
  },
  STRICTLY_BETWEEN: {
    phrase: 'is strictly between',
    fits: ORDERED,
    takes: 'two',
    whenAbsent: 'unknown',
    canBeUnknown: true,
    check: ([from, to], timeZone) => liesIn({ from, to, ends: 'excluded' }, timeZone),
  },
  SUBSTRING: {
    ...LIKE,
    phrase: 'contains the text',
    check: (terms) => matchesText(includes(textOf(terms))),
  },
  GLOB: { ...LIKE, check: (terms) => matchesText(globMatcher(textOf(terms))) },
};

export function truthWhenAbsent(operator: AnyOperator): Truth {
  const { whenAbsent } = OPERATORS[operator];
  return whenAbsent === 'unknown' ? undefined : whenAbsent === 'true';
}

/** Whether it compares texts, and so can ignore their case. */
export function readsLetters(operator: AnyOperator): boolean {
  return operator !== 'EXISTS' && OPERATORS[operator].fits.includes('text');
}

export function isBuilderOperator(name: string): name is Operator {
  return Object.hasOwn(BUILDER_OPERATORS, name);
}

/** The builder's operators for a field. A map's entry takes those of the map's value type. */
export function operatorsFor(type: FieldType): Operator[] {
  return Object.keys(BUILDER_OPERATORS)
    .filter(isBuilderOperator)
    .filter((operator) => OPERATORS[operator].fits.includes(type));
}
