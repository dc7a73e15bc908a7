import { z } from 'zod';
import type { Api } from '../network/api.ts';
import type { Member } from '../provider.ts';
import { type Addressed, chunksOf, cut, flatFields } from '../syncing.ts';

export const LOOKUP_MAX = 100;

/** SendGrid's own fields, with their lengths. Any other name is taken for a custom field's id. */
const RESERVED_FIELDS = new Map([
  ['first_name', 50],
  ['last_name', 50],
  ['address_line_1', 100],
  ['address_line_2', 100],
  ['city', 60],
  ['state_province_region', 50],
  ['postal_code', 60],
  ['country', 50],
]);

const storedContact = z.object({ id: z.string(), list_ids: z.array(z.string()).nullish() });
const matches = z.object({
  result: z.record(z.string(), z.object({ contact: storedContact.optional() })),
});

type StoredContact = z.infer<typeof storedContact>;

export function contactOf({ email, fields, mapped }: Addressed<Member>): object {
  const values = flatFields({
    first_name: fields.firstName,
    last_name: fields.lastName,
    ...mapped,
  });

  const reserved = values.flatMap(([name, value]) => {
    const length = RESERVED_FIELDS.get(name);
    return length ? [[name, cut(String(value), length)]] : [];
  });
  const custom = values.filter(([name]) => !RESERVED_FIELDS.has(name));
  return { email, ...Object.fromEntries(reserved), custom_fields: Object.fromEntries(custom) };
}

/** The contacts that exist, by address. */
export async function findContacts(api: Api, emails: readonly string[]) {
  const found = new Map<string, StoredContact>();
  for (const chunk of chunksOf(emails, LOOKUP_MAX)) await lookUp(api, chunk, found);
  return found;
}

async function lookUp(api: Api, emails: string[], found: Map<string, StoredContact>) {
  const path = '/marketing/contacts/search/emails';
  const reply = await api.call({ method: 'POST', path, json: { emails }, tolerate: [400, 404] });
  if (reply.status === 404) return;

  // One address that SendGrid finds invalid fails the whole search, so halve until it is alone.
  if (reply.status === 400) {
    if (emails.length === 1) return;
    for (const half of chunksOf(emails, Math.ceil(emails.length / 2)))
      await lookUp(api, half, found);
    return;
  }

  for (const [email, { contact }] of Object.entries(api.parse(matches, reply).result)) {
    if (contact) found.set(email.toLowerCase(), contact);
  }
}
