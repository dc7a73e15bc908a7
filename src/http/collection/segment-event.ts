import { textAt, valueAt } from '../../domain/activity/activity.ts';
import { quote } from '../../domain/activity/attributes.ts';
import { clockSkew, corrected } from '../../domain/activity/clock-skew.ts';
import { inexactId, isInexact } from '../../domain/activity/exact-ids.ts';
import type { EventType } from '../../domain/activity/schema.ts';
import { deepMerge, isJsonObject, type Json, type JsonObject } from '../../domain/common/json.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { type Instant, isTimeZone } from '../../domain/common/time.ts';
import { nameKey } from '../../files/paths.ts';
import { hostOf } from './flat-event.ts';

/** Ours for each of theirs. Of several names, the first that has a value is taken. */
type Names = Readonly<Record<string, string>>;

const PERSON: Names = {
  firstName: 'firstName',
  lastName: 'lastName',
  jobTitle: 'title',
  birthDate: 'birthday',
  created: 'createdAt',
  image: 'avatar',
  url: 'website',
};
const ADDRESS: Names = {
  streetAddress: 'street',
  addressLocality: 'city',
  addressRegion: 'state region',
  postalCode: 'postalCode zip',
  addressCountry: 'country',
};
const COMPANY: Names = { identifier: 'id', url: 'website' };
const PRODUCT: Names = {
  itemId: 'product_id productId id',
  sku: 'sku',
  name: 'name',
  category: 'category',
  url: 'url',
  image: 'image_url',
  value: 'price',
  quantity: 'quantity',
  brand: 'brand',
  variant: 'variant',
};
const ORDER: Names = {
  orderId: 'order_id orderId',
  total: 'total revenue value',
  subTotal: 'subtotal',
  totalTax: 'tax',
  currency: 'currency',
};

/** Not `checkout_id`: each try at paying for one cart has another. */
const CART: Names = { cartId: 'cart_id cartId' };

const product = (properties: JsonObject) => ({ item: picked(properties, PRODUCT) });
const products = ({ products: listed }: JsonObject) => ({
  items: (Array.isArray(listed) ? listed : []).map((each) => picked(objectIn(each), PRODUCT)),
});
const cartLine = (properties: JsonObject) => ({
  ...product(properties),
  cart: picked(properties, CART),
});
const order = (properties: JsonObject) => ({
  ...products(properties),
  transaction: picked(properties, ORDER),
});
const purchase = (properties: JsonObject) => {
  const cart = picked(properties, CART);
  return { ...order(properties), ...('cartId' in cart && { cart }) };
};
const checkout = (properties: JsonObject) => ({
  ...products(properties),
  cart: picked(properties, {
    ...CART,
    totalValue: 'value revenue total',
    returnUrl: 'checkout_url',
  }),
});
const cancellation = (properties: JsonObject) => ({
  transaction: { ...picked(properties, ORDER), cancelled: true },
});
const optOut = () => ({ passive: true, profile: { consent: { email: false } } });

type Meaning = readonly [EventType, ((properties: JsonObject) => JsonObject)?];

/** The events that Segment's specs name, by `nameKey`. */
const SPECIFIED = new Map<string, Meaning>([
  ['productviewed', ['view', product]],
  ['productclicked', ['click', product]],
  ['productadded', ['cart-add', cartLine]],
  ['productremoved', ['cart-remove', cartLine]],
  ['checkoutstarted', ['checkout', checkout]],
  ['ordercompleted', ['purchase', purchase]],
  ['ordercancelled', ['purchase', cancellation]],
  ['orderrefunded', ['refund', order]],
  ['signedup', ['register']],
  ['signedin', ['login']],
  ['signedout', ['logout']],
  ['accountcreated', ['account-create']],
  ['accountdeleted', ['account-delete']],
  ['trialstarted', ['trial-start']],
  ['trialended', ['trial-end']],
  ['emaildelivered', ['delivered']],
  ['emailopened', ['open']],
  ['emaillinkclicked', ['click']],
  ['emailbounced', ['bounce']],
  ['emailmarkedasspam', ['custom', optOut]],
  ['unsubscribed', ['custom', optOut]],
]);

const CALLS = new Map<string, (call: JsonObject) => JsonObject>([
  ['identify', identify],
  ['track', track],
  ['page', page],
  ['screen', page],
  ['group', group],
  ['alias', alias],
]);

export const CALL_TYPES = [...CALLS.keys()];

/** One of Segment's calls as a standard-schema event. */
export function fromSegmentCall(call: unknown, now: Instant): JsonObject {
  if (!isJsonObject(call)) throw badInput('type', 'A call must be a JSON object.');
  const convert = CALLS.get(textAt(call, 'type') ?? '');
  if (!convert) throw badInput('type', `A call's "type" is one of: ${CALL_TYPES.join(', ')}.`);

  const common = {
    ...picked(call, { userId: 'userId', _uid: 'anonymousId', messageId: 'messageId' }),
    ...fromContext(objectIn(call.context)),
    timestamp: timeOf(call, now),
  };
  return deepMerge(common, convert(call));
}

function identify({ traits, context }: JsonObject): JsonObject {
  const all = { ...objectIn(valueAt(context, 'traits')), ...objectIn(traits) };
  // RudderStack's mobile clients repeat the call's own ids among the traits.
  const { id, userId, anonymousId, email, username, address, company, ...others } = all;

  const profile = renamed(others, PERSON);
  if (address !== undefined) {
    profile.address = isJsonObject(address) ? renamed(address, ADDRESS) : address;
  }
  if (company !== undefined) {
    profile.organization = isJsonObject(company) ? renamed(company, COMPANY) : { name: company };
  }
  return { event: 'identify', ...picked(all, { email: 'email', username: 'username' }), profile };
}

function track(call: JsonObject): JsonObject {
  const name = needed(call, 'event');
  const properties = objectIn(call.properties);
  const [event, attributesOf] = SPECIFIED.get(nameKey(name)) ?? ['custom'];
  return { event, name, properties, ...attributesOf?.(properties) };
}

function page(call: JsonObject): JsonObject {
  const properties = objectIn(call.properties);
  const topics = [call.category ?? properties.category ?? [], properties.keywords ?? []].flat();
  const site = { ...siteOf(properties), ...(topics.length > 0 && { topics }) };
  return { event: 'view', ...picked(call, { name: 'name' }), properties, site };
}

function group(call: JsonObject): JsonObject {
  const traits = renamed(objectIn(call.traits), COMPANY);
  const organization = { ...traits, identifier: needed(call, 'groupId') };
  return { event: 'identify', profile: { organization } };
}

function alias(call: JsonObject): JsonObject {
  return { event: 'identify', userId: needed(call, 'userId'), _uid: needed(call, 'previousId') };
}

function fromContext(context: JsonObject): JsonObject {
  const { timezone } = context;
  return {
    ...picked(context, { sessionId: 'sessionId' }),
    ...(context.active === false && { passive: true }),
    ...picked(objectIn(context.traits), { email: 'email' }),
    ...(typeof timezone === 'string' && isTimeZone(timezone) && { timezone }),
    site: { ...siteOf(objectIn(context.page)), ...picked(context, { language: 'locale' }) },
    campaign: objectIn(context.campaign),
  };
}

function siteOf(visited: JsonObject): JsonObject {
  // RudderStack has a word for none.
  const referrer = visited.referrer === '$direct' ? '' : visited.referrer;
  return {
    ...picked(visited, { url: 'url path' }),
    ...(typeof referrer === 'string' && referrer !== '' && { referralDomain: hostOf(referrer) }),
  };
}

/** With both times, an earlier server has corrected `timestamp`, or the caller has stated it. */
function timeOf({ timestamp, originalTimestamp, sentAt }: JsonObject, now: Instant): Json {
  if (timestamp && originalTimestamp) return timestamp;

  return corrected(timestamp ?? originalTimestamp ?? null, clockSkew(sentAt, now));
}

export function objectIn(value: unknown): JsonObject {
  return isJsonObject(value) ? value : {};
}

function needed(call: JsonObject, key: string): string {
  const value = call[key] ?? '';
  if (isInexact(value)) throw inexactId(key);
  if (value !== '' && typeof value !== 'object') return String(value);
  throw badInput(key, `A ${call.type} call needs "${key}" as text, not ${quote(value)}.`);
}

/** Only the named values, without the empty ones. */
function picked(source: JsonObject, names: Names): JsonObject {
  const entries = Object.entries(names).flatMap(([ours, theirs]) => {
    const values = theirs.split(' ').map((name) => source[name] ?? '');
    const value = values.find((each) => each !== '');
    return value === undefined ? [] : [[ours, value] as const];
  });
  return Object.fromEntries(entries);
}

/** Every value, `null` included, since that clears a field. Case and separators do not count. */
function renamed(source: JsonObject, names: Names): Record<string, Json> {
  const ourName = (name: string) =>
    Object.keys(names).find((ours) =>
      names[ours]?.split(' ').map(nameKey).includes(nameKey(name)),
    ) ?? name;
  return Object.fromEntries(Object.entries(source).map(([name, value]) => [ourName(name), value]));
}
