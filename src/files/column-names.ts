import { EMAIL_CONSENT, nameKey, STANDARD_PATHS } from './paths.ts';

/** Who a row is about. These mean the same in any file. */
const PERSON = {
  userId: 'customer id, customer number, customer no, client id, member id, external id',
  email: `email address, mail, email addr, customer email, user email, contact email, primary email,
    email 1 value, email adresse, adresse email, correo electrónico, courriel`,
  username: 'login name',
  _uid: 'anonymous id',
  event: 'event type',
  'profile.name': 'name, full name, customer name, contact name',
  'profile.firstName': 'fname, given name, forename, vorname, prénom',
  'profile.lastName': 'lname, surname, family name, nachname',
  'profile.phone': 'phone number, telephone, tel, telefon',
  'profile.cell': 'mobile, mobile phone, mobile number, cell phone',
  'profile.gender': 'sex',
  'profile.birthDate': 'birthday, date of birth, dob',
  'profile.created': 'created at, created on, created date, date created, signup date',
  'profile.updated': 'updated at, last updated',
  'profile.address.streetAddress': 'address, street, address 1, address line 1',
  'profile.address.addressLocality': 'city, town, address city, default address city',
  'profile.address.addressRegion': 'region, state, province, address state',
  'profile.address.postalCode': 'zip, zip code, postcode, plz, address zip, default address zip',
  'profile.address.addressCountry':
    'country, country code, address country, default address country code',
  'profile.organization.name': 'company, company name, organization, organisation',
  'profile.location.lat': 'latitude',
  'profile.location.lon': 'longitude, lng',
  [EMAIL_CONSENT]: `consent, email consent, marketing consent, email marketing consent, subscribed,
    accepts marketing, accepts email marketing, opt in, opted in, email opt in, marketing opt in`,
  timestamp: 'date, time, date time, event time, event date, occurred at',
};

/** What a row did. In a list of people, `total` or `price` is more likely a field of their own. */
const ACTIVITY = {
  timestamp: `created at, created, order date, ordered at, ordered on, purchase date,
    purchased at, purchased on, transaction date, invoice date`,
  'transaction.orderId': 'order id, order, order number, order no, transaction id, invoice no',
  'transaction.total':
    'total, amount, order total, total price, total amount, grand total, revenue',
  'transaction.subTotal': 'subtotal',
  'transaction.totalTax': 'tax, taxes, total tax',
  'transaction.cancelled': 'cancelled, canceled',
  'item.sku': 'sku, product sku',
  'item.itemId': 'item id, product id',
  'item.name': 'item, product, product name',
  'item.category': 'category, product category',
  'item.value': 'price, unit price, item price',
  'item.quantity': 'quantity, qty',
  'cart.cartId': 'cart id',
  'site.url': 'url, page url',
  'site.device': 'device',
  'campaign.source': 'utm source',
  'campaign.medium': 'utm medium',
  'campaign.name': 'utm campaign',
};

const OPT_OUT =
  /^(is|has|email)?(unsubscribed?|opt(ed)?out(ofemail)?|donot(e?mail|contact))(at|on|date)?$/;

function byKey(namesByPath: Record<string, string>): [string, string][] {
  return Object.entries(namesByPath).flatMap(([path, names]) =>
    names.split(',').map((name): [string, string] => [nameKey(name), path]),
  );
}

const PROFILE_LEAVES = [...STANDARD_PATHS.keys()]
  .filter((path) => /^profile\.(address\.|location\.)?\w+$/.test(path))
  .map((path) => [nameKey(path.slice(path.lastIndexOf('.'))), path] as const);
// In a plain table these are as likely to mean something else, and a wrong guess loses data.
const EXACT_ONLY = ['_uid', 'messageId', 'passive'];
const WHOLE_PATHS = [...STANDARD_PATHS.keys()]
  .filter((path) => !EXACT_ONLY.includes(path))
  .map((path) => [nameKey(path), path] as const);

const PERSON_PATHS = new Map([...PROFILE_LEAVES, ...WHOLE_PATHS, ...byKey(PERSON)]);
const ACTIVITY_PATHS = new Map([...PERSON_PATHS, ...byKey(ACTIVITY)]);

/** The path that a column's name stands for, if there is little doubt. */
export function obviousPath(column: string, isActivity: boolean): string | undefined {
  if (EXACT_ONLY.includes(column)) return column;
  return (isActivity ? ACTIVITY_PATHS : PERSON_PATHS).get(nameKey(column));
}

export function isOptOutName(column: string): boolean {
  return OPT_OUT.test(nameKey(column));
}

/** `loyalty_tier` and `loyaltyTier` stay as they are. `Loyalty Tier` becomes `loyaltyTier`. */
export function fieldNameFor(column: string): string {
  const words = column.match(/[\p{L}\p{M}\p{N}_]+/gu) ?? ['column'];

  return words
    .map((word, index) => {
      const calm = word === word.toUpperCase() || word.includes('_') ? word.toLowerCase() : word;
      const initial = calm.slice(0, 1);
      return (index === 0 ? initial.toLowerCase() : initial.toUpperCase()) + calm.slice(1);
    })
    .join('');
}

/** The words of a name in lower case, with spaces between: `orderID` gives `order id`. */
export function wordsOf(column: string): string {
  return column
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[^\p{L}\p{N}#]+/gu, ' ')
    .trim()
    .toLowerCase();
}
