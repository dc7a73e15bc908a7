import { CONSENT_CHANNELS } from '../domain/activity/schema.ts';
import { CURRENCY, EMAIL_CONSENT, nameKey, REFUNDED, STANDARD_PATHS } from './paths.ts';

/** Who a row is about. These mean the same in any file. */
const PERSON = {
  userId: 'customer id, customer number, customer no, client id, member id, external id',
  email: `email address, mail, email addr, customer email, user email, contact email, primary email,
    email 1 value, email adresse, adresse email, correo electrónico, courriel, buyer email`,
  username: 'login name',
  _uid: 'anonymous id',
  event: 'event type',
  'profile.name': 'name, full name, customer name, contact name',
  'profile.firstName': 'fname, given name, forename, vorname, prénom',
  'profile.lastName': 'lname, surname, family name, nachname, nom de famille, apellido, apellidos',
  'profile.phone': 'phone number, telephone, tel, telefon, teléfono, phone 1 value',
  'profile.cell': 'mobile, mobile phone, mobile number, mobile phone number, cell phone',
  'profile.gender': 'sex',
  'profile.birthDate': 'birthday, date of birth, dob, geburtsdatum, date de naissance',
  'profile.created': 'created at, created on, created date, create date, date created, signup date',
  'profile.updated': 'updated at, last updated',
  'profile.address.streetAddress':
    'address, street, address 1, address line 1, straße, address 1 street',
  'profile.address.addressLocality': 'city, town, ort, stadt, ville, ciudad, address 1 city',
  'profile.address.addressRegion':
    'region, state, province, state region, state province, state code, province code, address 1 region',
  'profile.address.postalCode':
    'zip, zip code, zip postal code, postcode, plz, postleitzahl, code postal, código postal, address 1 postal code',
  'profile.address.addressCountry':
    'country, country code, country region, pays, país, address 1 country',
  'profile.organization.name':
    'company, company name, organization, organisation, organization name',
  'profile.location.lat': 'latitude',
  'profile.location.lon': 'longitude, lng',
  [EMAIL_CONSENT]: `consent, email consent, marketing consent, email marketing consent, subscribed,
    accepts marketing, accepts email marketing, opt in, opted in, email opt in, marketing opt in`,
  timestamp: 'date, time, date time, event time, event date, occurred at',
};

/** What a row did. In a list of people, `total` or `price` is more likely a field of their own. */
const ACTIVITY = {
  timestamp: `created at, created, order date, ordered at, ordered on, purchase date,
    purchased at, purchased on, transaction date, invoice date, created date, date created,
    bestelldatum, rechnungsdatum, date de commande`,
  'transaction.orderId': `order id, order, order number, order no, transaction id, invoice no, invoice,
    invoice number, invoice id, purchase id, bestellnummer, rechnungsnummer, numéro de commande`,
  'transaction.total': `total, amount, order total, order amount, order value, order total amount,
    total price, total amount, total paid, amount paid, grand total, line total, revenue,
    dollar value, gross, total collected, grand total purchased, order total inc tax,
    gesamtbetrag, betrag, montant`,
  [CURRENCY]: 'currency, currency code, order currency, order currency code',
  [REFUNDED]: `refunded amount, amount refunded, refund amount, total refunded, refund total,
    order refund amount, refunds, refund, refunded, partial refund`,
  'transaction.subTotal': 'subtotal',
  'transaction.totalTax': 'tax, taxes, total tax',
  'transaction.cancelled': 'cancelled, canceled, cancelled at, canceled at',
  'item.sku': 'sku, product sku, stock code, item sku, lineitem sku',
  'item.itemId': 'item id, product id',
  'item.name': 'item, product, product name, item name, lineitem name',
  'item.category': 'category, product category',
  'item.value': 'price, unit price, item price, item cost, sale price, lineitem price',
  'item.quantity': 'quantity, qty, lineitem quantity',
  'cart.cartId': 'cart id',
  'site.url': 'url, page url',
  'site.device': 'device',
  'campaign.source': 'utm source',
  'campaign.medium': 'utm medium',
  'campaign.name': 'utm campaign',
};

const OPT_OUT =
  /^(is|has)?(email)?(unsubscribed?|opt(ed)?out|donot(e?mail|contact))((of|from)(all)?(emails?|marketing))?(at|on|date)?$/;
const MAIL_STATUS = /^(e?mail|subscri[a-z]+|member|marketing|contact|permission|consent)*status$/;
const UTC = /\b(utc|gmt)$/;
const ORDER_STATUS = /^(order|payment|financial|transaction|zahlungs|bestell)?status$/;
/** As in `Mailing City` and `Email (Billing)`. A shipping address is often someone else's. */
const QUALIFIER = /^(billing|mailing|(default)?address)|billing$/;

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

const CONSENT_FIELDS = CONSENT_CHANNELS.map(
  (channel) => [`consent${channel}`, `profile.consent.${channel}`] as const,
);

const PERSON_PATHS = new Map([
  ...PROFILE_LEAVES,
  ...WHOLE_PATHS,
  ...CONSENT_FIELDS,
  ...byKey(PERSON),
]);
const CONTACT_PATHS = new Map(
  [...PERSON_PATHS].filter(([, path]) =>
    /^email$|^profile\.(address\.|\w*name$|phone)/i.test(path),
  ),
);
const ACTIVITY_PATHS = new Map([...PERSON_PATHS, ...byKey(ACTIVITY)]);

/** Such as `Billing City`, which gives way to a plain `City`. */
export function isQualified(column: string): boolean {
  return !ACTIVITY_PATHS.has(nameKey(column));
}

/** The path that a column's name stands for, if there is little doubt. */
export function obviousPath(column: string, isActivity: boolean): string | undefined {
  if (EXACT_ONLY.includes(column)) return column;
  const key = nameKey(column).replace(/(?<=.)(utc|gmt)$/, '');
  const path = (isActivity ? ACTIVITY_PATHS : PERSON_PATHS).get(key);
  return path ?? CONTACT_PATHS.get(key.replace(QUALIFIER, ''));
}

/** As in `Created (UTC)`. */
export function namesUtc(column: string): boolean {
  return UTC.test(wordsOf(column));
}

export function isOptOutName(column: string): boolean {
  return OPT_OUT.test(nameKey(column));
}

export function isMailStatusName(column: string): boolean {
  return MAIL_STATUS.test(nameKey(column));
}

export function isOrderStatusName(column: string): boolean {
  return ORDER_STATUS.test(nameKey(column));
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
