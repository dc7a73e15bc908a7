import { fieldNameFor } from '../../../../src/files/column-names.ts';
import { humanize, optionsOf } from '../../format/words.ts';

export const LEFT_OUT = 'skip';
export const EMAIL_CONSENT = 'profile.consent.email';
/** Email consent, from a column whose name does not tell that its yes is a refusal. */
export const YES_OPTS_OUT = 'yes opts out';

const DESTINATIONS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  'Who it is': { email: 'Email address', userId: 'Customer number', username: 'Username' },
  'About them': {
    'profile.name': 'Full name',
    'profile.firstName': 'First name',
    'profile.lastName': 'Last name',
    'profile.phone': 'Phone',
    'profile.cell': 'Mobile phone',
    'profile.birthDate': 'Date of birth',
    'profile.organization.name': 'Company',
    'profile.address.streetAddress': 'Street',
    'profile.address.addressLocality': 'City',
    'profile.address.addressRegion': 'Region',
    'profile.address.postalCode': 'Postal code',
    'profile.address.addressCountry': 'Country',
    [EMAIL_CONSENT]: 'Email consent',
    [YES_OPTS_OUT]: 'Yes means opted out',
    'profile.consent.sms': 'SMS consent',
  },
  'What happened': {
    timestamp: 'Date and time',
    'transaction.orderId': 'Order number',
    'transaction.total': 'Order total',
    'transaction.currency': 'Currency',
    'transaction.refunded': 'Amount refunded',
    'item.sku': 'Product code',
    'item.name': 'Product name',
    'item.category': 'Product category',
    'item.value': 'Price of one',
    'item.quantity': 'Quantity',
    'site.url': 'Page address',
  },
};

const LISTED = new Set(Object.values(DESTINATIONS).flatMap(Object.keys));

/** Where a column can go. `path` is where it goes now, which may be a place that is not listed. */
export function destinationsFor(
  column: string,
  path: string | undefined,
  topics: readonly { slug: string; name: string }[],
) {
  const ofTopics = Object.fromEntries(
    topics.map(({ slug, name }) => [`profile.consent.${slug}`, `Wants the topic ${name}`]),
  );
  const isListed = (each: string) => LISTED.has(each) || each in ofTopics;
  const isOwn = path?.startsWith('profile.') && !isListed(path);
  const own = isOwn && path ? path : `profile.${fieldNameFor(column)}`;
  const others: Record<string, string> = {
    // A select fails on a value that it is given twice.
    ...(!isListed(own) && { [own]: 'A field of its own' }),
    [LEFT_OUT]: 'Leave it out',
  };
  if (path && !isListed(path)) others[path] ??= humanize(path);

  return Object.entries({
    ...DESTINATIONS,
    ...(topics.length > 0 && { Topics: ofTopics }),
    Otherwise: others,
  }).map(([group, labels]) => ({
    group,
    items: optionsOf(labels),
  }));
}
