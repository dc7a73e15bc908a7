import { z } from 'zod';
import { hexDigest } from '../digest.ts';
import type { Api } from '../network/api.ts';
import { succeeded } from '../network/replies.ts';
import type {
  Leaver,
  Member,
  ProviderContext,
  RemoteList,
  Syncer,
  SyncTarget,
} from '../provider.ts';
import { permanentFailure } from '../provider-error.ts';
import { idField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';
import {
  type Addressed,
  accepted,
  chunksOf,
  defaultListName,
  emailReceipt,
  emailsOf,
  findList,
  flatFields,
  intended,
  listNameField,
  nameKey,
  oncePerEmail,
  refused,
  removed,
  withEmail,
} from '../syncing.ts';
import { everyItem, mailchimpApi, remoteList } from './api.ts';

type List = z.infer<typeof remoteList>;
type Contact = Addressed<Member>;
/** Why each address was turned down. */
type Reasons = Map<string, string>;

// Updates take a request each, so outcomes are handed back after this many.
const UPDATES_A_STEP = 25;
const NOBODY_ON_LIST = /none of the emails/i;
const NOT_ON_LIST = 'The address is not on the Mailchimp list.';

const exportSettings = z.object({
  listId: idField('List ID', 'Needed only when the account has several lists.').optional(),
  segmentName: listNameField('Segment name'),
});

const namedList = z.object({ id: z.string(), name: z.string() });
const segment = z.object({ id: z.number(), name: z.string() });
const contactErrors = z.object({
  errors: z.array(
    z.object({ email_address: z.string(), error: z.string(), error_code: z.string().optional() }),
  ),
});
const segmentChange = z.object({
  members_added: z.array(z.object({ email_address: z.string() })).default([]),
  errors: z.array(z.object({ email_addresses: z.array(z.string()), error: z.string() })),
});

export const sync: Syncer = {
  settings: exportSettings,
  batchSize: 500,
  remains: 'The contact is out of the segment, but still on the list. Delete it in Mailchimp.',
  prepare,
  targetKey(target) {
    const { listId = '', segmentName } = readAs(exportSettings, target.settings, 'export');
    return `${listId} ${nameKey(target, segmentName)}`;
  },
  listKey: ({ listId, segmentId }) => `${listId} ${segmentId}`,
  add,
  remove,
};

async function prepare(context: ProviderContext, target: SyncTarget): Promise<List> {
  const api = mailchimpApi(context);
  const settings = readAs(exportSettings, target.settings, 'export');
  const listId = settings.listId ?? (await onlyList(api));
  const name = settings.segmentName ?? defaultListName(target);

  const path = `/lists/${listId}/segments`;
  const query = { type: 'static', fields: 'total_items,segments.id,segments.name' };
  const { id } =
    (await findList(
      everyItem(api, 'segments', segment, { path, query }),
      name,
      target.known?.segmentId,
    )) ?? (await api.read(segment, { method: 'POST', path, json: { name, static_segment: [] } }));

  // An exclusion list holds people who opted out, and a new contact would be subscribed.
  return { listId, segmentId: id, addsContacts: target.purpose === 'TARGET' };
}

async function onlyList(api: Api): Promise<string> {
  const request = { path: '/lists', query: { fields: 'total_items,lists.id,lists.name' } };
  const lists = [];
  for await (const list of everyItem(api, 'lists', namedList, request)) lists.push(list);

  const [first] = lists;
  if (!first) throw permanentFailure('The Mailchimp account has no list. Make one there first.');
  if (lists.length === 1) return first.id;

  const choices = lists.map(({ id, name }) => `${id} (${name})`).join(', ');
  throw permanentFailure(`Set listId to one of the account's lists: ${api.redact(choices)}`);
}

async function* add(context: ProviderContext, remote: RemoteList, members: readonly Member[]) {
  const api = mailchimpApi(context);
  const list = readAs(remoteList, remote, 'remote list');
  const contacts = yield* withEmail(members);
  if (contacts.length === 0) return;
  yield contacts.map((contact) => intended(contact, { email: contact.email }));

  const reasons: Reasons = new Map();
  const known = list.addsContacts ? await createContacts(api, list, contacts, reasons) : new Set();
  const isStale = ({ email, mapped }: Contact) => known.has(email) && flatFields(mapped).length > 0;

  const current = contacts.filter((contact) => !isStale(contact));
  if (current.length > 0) yield await joinSegment(api, list, current, reasons);

  for (const stale of chunksOf(contacts.filter(isStale), UPDATES_A_STEP)) {
    for (const contact of stale) await updateFields(api, list, contact, reasons);
    yield await joinSegment(api, list, stale, reasons);
  }
}

/** Returns the addresses that were there already. `update_existing` would resubscribe them. */
async function createContacts(api: Api, list: List, contacts: Contact[], reasons: Reasons) {
  const members = oncePerEmail(contacts).map(({ email, fields, mapped }) => ({
    email_address: email,
    status: 'subscribed',
    merge_fields: Object.fromEntries(
      flatFields({ FNAME: fields.firstName, LNAME: fields.lastName, ...mapped }),
    ),
  }));
  const { errors } = await api.read(contactErrors, {
    method: 'POST',
    path: `/lists/${list.listId}`,
    query: { skip_merge_validation: 'true' },
    json: { members, update_existing: false },
  });

  const known = new Set<string>();
  for (const { email_address, error, error_code } of errors) {
    if (error_code === 'ERROR_CONTACT_EXISTS') known.add(email_address.toLowerCase());
    else reasons.set(email_address.toLowerCase(), api.redact(error));
  }
  return known;
}

async function updateFields(api: Api, list: List, { email, mapped }: Contact, reasons: Reasons) {
  const reply = await api.call({
    method: 'PUT',
    path: `/lists/${list.listId}/members/${hexDigest('md5', email)}`,
    query: { skip_merge_validation: 'true' },
    // Never `status`, which would overwrite an opt-out.
    json: {
      email_address: email,
      status_if_new: 'subscribed',
      merge_fields: Object.fromEntries(flatFields(mapped)),
    },
    tolerate: [400],
  });
  if (!succeeded(reply)) reasons.set(email, api.failure(reply).message);
}

async function joinSegment(api: Api, list: List, contacts: Contact[], reasons: Reasons) {
  const emails = emailsOf(contacts).filter((email) => !reasons.has(email));
  const { members_added, errors } = await changeSegment(api, list, 'members_to_add', emails);

  const joined = new Set(members_added.map(({ email_address }) => email_address.toLowerCase()));
  for (const { email_addresses, error } of errors) {
    for (const email of email_addresses) {
      if (/already/i.test(error)) joined.add(email.toLowerCase());
      else reasons.set(email.toLowerCase(), api.redact(error));
    }
  }

  // Mailchimp ignores an address that is not on the list, and gives no error for it.
  for (const email of emails) {
    if (!joined.has(email) && !reasons.has(email)) reasons.set(email, NOT_ON_LIST);
  }

  return contacts.map((contact) => {
    const reason = reasons.get(contact.email);
    return reason === undefined
      ? accepted(contact, { email: contact.email })
      : refused(contact, reason);
  });
}

/** Leaves the contact on the list: leaving an audience is not an unsubscribe. */
async function* remove(context: ProviderContext, remote: RemoteList, leavers: readonly Leaver[]) {
  const list = readAs(remoteList, remote, 'remote list');
  const emails = emailsOf(leavers.map(({ receipt }) => readAs(emailReceipt, receipt, 'receipt')));

  // A row fails only when the address is not in the segment, which is the aim.
  await changeSegment(mailchimpApi(context), list, 'members_to_remove', emails);
  yield leavers.map(removed);
}

async function changeSegment(
  api: Api,
  { listId, segmentId }: List,
  change: 'members_to_add' | 'members_to_remove',
  emails: string[],
) {
  const unchanged = { members_added: [], errors: [] };
  if (emails.length === 0) return unchanged;

  const path = `/lists/${listId}/segments/${segmentId}`;
  const reply = await api.call({
    method: 'POST',
    path,
    json: { [change]: emails },
    tolerate: [400],
  });
  if (succeeded(reply)) return api.parse(segmentChange, reply);
  if (NOBODY_ON_LIST.test(reply.text)) return unchanged;
  throw api.failure(reply);
}
