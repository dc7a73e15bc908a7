import type { FieldDefinition, FieldValue } from '../common/field.ts';
import type { Json } from '../common/json.ts';
import type { Instant } from '../common/time.ts';

/** The builder's operators. */
export type Operator =
  | 'EQUALS'
  | 'ONE_OF'
  | 'GREATER_THAN'
  | 'AT_LEAST'
  | 'LESS_THAN'
  | 'AT_MOST'
  | 'CONTAINS'
  | 'LIKE'
  | 'AFTER'
  | 'BEFORE'
  | 'BETWEEN'
  | 'WITHIN'
  | 'EXISTS'
  | 'ANNIVERSARY'
  | 'TOP_PERCENT'
  | 'BOTTOM_PERCENT';

/** FilterQL's `!=`, `BETWEEN`, `CONTAINS` and `LIKE`, which no operator of the builder equals. */
export type FilterOperator = 'NOT_EQUALS' | 'STRICTLY_BETWEEN' | 'SUBSTRING' | 'GLOB';

export type AnyOperator = Operator | FilterOperator;

export type Connector = 'AND' | 'OR';

export type Literal = string | number | boolean;

/** Where a value is read. A dotted `field` with no `key` may also name the entry of a map. */
export interface Place {
  readonly field: string;
  /** The entry of a map field. */
  readonly key?: string;
}

export interface Condition extends Place {
  readonly type: 'condition';
  /** The condition holds if it does for any entry of the map. */
  readonly anyKey?: true;
  readonly operator: AnyOperator;
  readonly value?: Json;
  /** Texts, set items and map keys are compared in lower case. */
  readonly ignoreCase?: true;
  /** Stands in for a share's logged threshold, in a preview. It is never stored. */
  readonly threshold?: Threshold;
}

/** Where a top or bottom share ends. */
export interface Threshold {
  /** A date is in milliseconds. */
  readonly value: number;
  readonly isDate?: true;
  /** How many people had a value. */
  readonly among: number;
}

/** Each share's thresholds over time, by `shareName`. */
export interface Thresholds {
  at(name: string, time: Instant): Threshold | undefined;
  /** When the first later one took effect. */
  nextAfter(name: string, time: Instant): Instant | undefined;
}

export type Operand = Literal | Place;

/** What a condition cannot say: a field on the right, or a literal on the left. */
export interface Comparison {
  readonly type: 'comparison';
  readonly left: Operand;
  readonly operator: AnyOperator;
  readonly right: readonly Operand[];
  /** With AFTER or BEFORE: the two dates are more than this far apart. */
  readonly byDays?: number;
}

export interface GroupItem {
  readonly rule: Rule;
  readonly excluded: boolean;
}

/** A rule set, or a list of them: the included items under the connector, minus the excluded. */
export interface Group {
  readonly type: 'group';
  readonly connector: Connector;
  readonly items: readonly GroupItem[];
}

export interface Negation {
  readonly type: 'not';
  readonly rule: Rule;
  /** FilterQL's NOT leaves unknown unknown. Without this, all who do not match `rule` match. */
  readonly keepsUnknown?: true;
}

/** A trained model: the points of the terms that hold are added up. They are whole numbers. */
export interface Score {
  readonly type: 'score';
  readonly terms: readonly { readonly rule: Rule; readonly points: number }[];
  /** Everyone above it matches. */
  readonly threshold: number;
  /** Which of those exactly at the threshold match. */
  readonly onTie: Rule;
}

/** What Baton sends messages for. The kind is the catalog's name for it. */
export interface Sender {
  readonly kind: 'experiences' | 'broadcasts' | 'journeys';
  readonly id: string;
}

/**
 * Which of a person's events count, and at what time.
 *
 * Without `of`, they are activities, as far as each is believed of the person (`statementOf` and
 * `isCounted`), for which `isMatch` holds: by type or custom name, with a credit note as a `refund`,
 * and with the filter's relative dates taken from the event's own time.
 * - The purchases that share an order id are one event. It matches if any of them does, and its
 *   time is the earliest known time of them all, matching or not.
 * - The refunds that share an order id and a time are one event.
 * - A cancellation is no event, nor are the purchases and refunds of an order that stands cancelled,
 *   nor a browser's statement of an order for which another's word counts (`isBelieved`).
 * - An event without `hasKnownTime` has no time.
 *
 * With `of`, they are Baton's own records in the person's delivery streams, and there is no filter.
 * - `delivered` is an `ExperienceDelivered`, and `open` and `click` are an `OutcomeRecorded` with
 *   that outcome, so never a machine's. Its experience is `of`, or one of its messages. Its time is
 *   `data.time`, or else when it was logged.
 * - `run` is a `RunStarted` of the journey, at the time when it was logged. `open-run` is one that
 *   has no `RunEnded`.
 */
export interface EventPick {
  /** A type, or a custom event's name. */
  readonly event: string;
  /** As it was written. */
  readonly filter: string | null;
  /** Over one event. */
  readonly rule: Rule;
  /** The account's when it was written, in which the rule's days start. */
  readonly timeZone: string;
  readonly of?: Sender;
}

/**
 * Holds for a person with `atLeast` to `atMost` events that `match` picks, both ends included, and
 * is never unknown. With `atLeast` 0 it also holds for those who have no such event at all.
 * An event counts if all of these hold:
 * - With `withinDays`, its time is after `now - withinDays * DAY_MS`. There is no upper end.
 * - With `followedBy`, the person has such an event at a strictly later time.
 * - With `notFollowedBy`, they have none.
 * An event with no time is in no window, follows nothing, and is followed by nothing.
 */
export interface Did {
  readonly type: 'did';
  readonly match: EventPick;
  readonly atLeast: number;
  readonly atMost?: number;
  readonly withinDays?: number;
  readonly followedBy?: EventPick;
  readonly notFollowedBy?: EventPick;
}

/** The one rule tree. It is stored in the log as it is, so its shape only ever grows. */
export type Rule =
  | { readonly type: 'everyone' }
  | { readonly type: 'and'; readonly rules: readonly Rule[] }
  | { readonly type: 'or'; readonly rules: readonly Rule[] }
  | Negation
  | { readonly type: 'audience'; readonly id: string }
  | Group
  | Condition
  | Comparison
  | Score
  | Did;

/** `undefined` is FilterQL's unknown. Only `true` matches. */
export type Truth = boolean | undefined;

/** One person at one moment, as a rule sees them. */
export interface Subject {
  /** With `key`, that entry of a map field. */
  field(name: string, key?: string): FieldValue | undefined;
  isMember(audienceId: string): boolean;
}

/** What evaluation needs to know of the account. */
export interface RuleEnv {
  readonly thresholds?: Thresholds;
  readonly timeZone: string;
  fieldOf(name: string): FieldDefinition | undefined;
}
