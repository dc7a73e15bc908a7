import { currencyCode, UNNAMED } from '../common/currency.ts';
import { isJsonObject, type Json, type JsonObject, ownValue } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import type { EventType, IdentifierKind } from './schema.ts';

/** Where the request seemed to come from. It stands in for an address, and never replaces one. */
export interface Place {
  readonly country?: string;
  readonly region?: string;
  readonly city?: string;
  readonly lat?: number;
  readonly lon?: number;
}

/** What someone with an editor's key did to a person by hand. */
export interface Edit {
  /** Only `merge` may join the person with another who has `address`. */
  readonly action: 'add' | 'edit' | 'merge';
  /** It replaces the person's email address. */
  readonly address?: string;
}

/** Where a yes was given, and to what words. */
export interface SignUp {
  /** The name of the form. */
  readonly form?: string;
  /** The widget that showed it. Its words are then Baton's own record, and not the sender's. */
  readonly experienceId?: string;
  /** What stood beside each box, by channel or topic. */
  readonly wording?: Readonly<Record<string, string>>;
  /** When the form was sent, if this event is the press of the confirmation mail's button. */
  readonly askedAt?: Instant;
}

/** How an event reached Baton. */
export interface Origin {
  /** The data stream that it was sent to. */
  readonly source: string;
  /** Sent with a public key, or with none. */
  readonly untrusted?: true;
  /** Reported by a provider rather than by the person. */
  readonly fromProvider?: true;
  readonly importId?: string;
  /** The database source whose ledger holds what this says of the person. */
  readonly describedBy?: string;
  readonly place?: Place;
  readonly edit?: Edit;
  /** Said on the preference page, behind a signed link. */
  readonly byLink?: true;
  readonly signUp?: SignUp;
  /**
   * Marks a yes that a confirmation mail may have to answer. It lists the channels and topics for
   * which the yes says nothing by itself, such as those that needed an opt-in when it came.
   */
  readonly unconfirmed?: readonly string[];
}

/** One checked event: the data of `ActivityRecorded`. It is stored, so its shape only grows. */
export interface Activity extends Origin {
  readonly type: EventType;
  readonly time: Instant;
  /** It came without a time, so `time` is when it arrived. */
  readonly undated?: true;
  /** The zone of its zoneless times, unless that is UTC. */
  readonly zone?: string;
  readonly messageId?: string;
  /** The send that an open, click, delivery, bounce or unsubscribe is about. Only Baton sets it. */
  readonly sendId?: string;
  /** The time of the opt-out from email that an admin takes back with it. Only Baton sets it. */
  readonly liftsOptOutOf?: Instant;
  readonly identifiers: Readonly<Partial<Record<IdentifierKind, string>>>;
  /** Everything else that was sent, with standard attributes in their proper types. */
  readonly attributes: JsonObject;
  /**
   * Which identifiers of a public event an identity token proved, if any. A public event that was
   * logged without this list keeps the traits and links that it gave.
   */
  readonly proven?: readonly IdentifierKind[];
  /** The identifier that an unproven event is filed under, where that is not its highest-ranked. */
  readonly anchor?: IdentifierKind;
  /** Stands in for the cookie of an unproven event that has none. */
  readonly requestId?: string;
  /** It opts someone out without proof, and was counted against its sender's limit. */
  readonly optsOut?: true;
}

const DONE_TO_THE_PERSON: readonly EventType[] = ['sent', 'delivered', 'bounce', 'blocked', 'open'];

/** A live event happens as it arrives, but an imported row with no time could be of any age. */
export function hasKnownTime(activity: Activity): boolean {
  return !(activity.undated && activity.importId);
}

/** Only what a person does makes them active. */
export function makesActive(activity: Activity): boolean {
  return (
    hasKnownTime(activity) &&
    !DONE_TO_THE_PERSON.includes(activity.type) &&
    activity.attributes.passive !== true
  );
}

/** The event's type, or a custom event's own name. */
export function nameOf(activity: Activity): string {
  return (activity.type === 'custom' && textAt(activity.attributes, 'name')) || activity.type;
}

export function valueAt(root: Json | undefined, ...path: readonly string[]): Json | undefined {
  let value = root;
  for (const key of path) value = isJsonObject(value) ? ownValue(value, key) : undefined;
  return value;
}

export function textAt(root: Json | undefined, ...path: readonly string[]): string | undefined {
  const value = valueAt(root, ...path);
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export function numberAt(root: Json | undefined, ...path: readonly string[]): number | undefined {
  const value = valueAt(root, ...path);
  return typeof value === 'number' ? value : undefined;
}

/** An event holds one `item`, or a list of `items`. */
export function itemsOf({ attributes }: Activity): JsonObject[] {
  const listed = Array.isArray(attributes.items) ? attributes.items : [];
  return [attributes.item, ...listed].filter(isJsonObject);
}

/** Segment's calls name it among their properties, also for carts and products. */
export function currencyOf({ attributes }: Activity): string {
  const named =
    textAt(attributes, 'transaction', 'currency') ?? textAt(attributes, 'properties', 'currency');
  return currencyCode(named) ?? UNNAMED;
}

export function skuOf(item: JsonObject): string | undefined {
  return textAt(item, 'sku') ?? textAt(item, 'itemId');
}

/** `Shoes > Running` and `Shoes/Running` both give `Shoes` and `Shoes > Running`. */
export function categoriesOf(item: JsonObject): string[] {
  const levels = (textAt(item, 'category') ?? '')
    .split(/[>/]/)
    .map((level) => level.trim())
    .filter((level) => level !== '')
    .slice(0, CATEGORY_LEVELS_MAX);
  return levels.map((_, index) => levels.slice(0, index + 1).join(' > '));
}

const CATEGORY_LEVELS_MAX = 10;
