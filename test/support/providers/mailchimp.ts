import { hexDigest } from '../../../src/providers/digest.ts';
import { type Call, ok, type Reply, type Routes, route, startMockServer } from './mock-server.ts';

const API_KEY = 'made-up-mailchimp-key-us19';
const BATCH_MAX = 500;

interface Contact {
  email_address: string;
  status: string;
  merge_fields: Record<string, unknown>;
  last_changed: string;
  timestamp_opt: string;
}

/** An account with one list, `list1`. */
export async function startMailchimp({ now = Date.now } = {}) {
  const lists = [{ id: 'list1', name: 'Newsletter' }];
  const contacts = new Map<string, Contact>();
  const segments: { id: number; name: string; members: Set<string> }[] = [];
  const campaigns: any[] = [];
  /** By campaign id: rows of `{ email_address, activity }`. */
  const reports = new Map<string, any[]>();
  /** By the hash of an address. */
  const histories = new Map<
    string,
    { action: string; timestamp: string; campaign_id?: string }[]
  >();
  const refused = new Set<string>();

  function setContact(email: string, status: string, fields = {}) {
    const merge_fields = { ...contacts.get(email)?.merge_fields, ...fields };
    const last_changed = new Date(now()).toISOString();
    const before = contacts.get(email);
    const became = before?.status === status ? undefined : status;
    const timestamp_opt = became === 'subscribed' ? last_changed : (before?.timestamp_opt ?? '');
    contacts.set(email, {
      email_address: email,
      status,
      merge_fields,
      last_changed,
      timestamp_opt,
    });

    if (became !== 'unsubscribed') return;
    const hash = hexDigest('md5', email.toLowerCase());
    const unsub = { action: 'unsub', timestamp: last_changed };
    histories.set(hash, [unsub, ...(histories.get(hash) ?? [])]);
  }

  function subscribeMany({ body }: Call): Reply {
    const emails = body.members.map((member) => member.email_address.toLowerCase());
    if (emails.length > BATCH_MAX) return problem(400, 'Invalid Resource', 'Too many members.');
    if (new Set(emails).size < emails.length)
      return problem(400, 'Invalid Resource', 'Duplicates.');

    const errors = body.members.flatMap(({ email_address, status, merge_fields }) => {
      const error = (text, error_code) => [
        { email_address, error: `${email_address} ${text}`, error_code },
      ];
      if (refused.has(email_address)) return error('looks fake or invalid', 'ERROR_GENERIC');
      if (contacts.has(email_address) && !body.update_existing) {
        return error('is already a list member', 'ERROR_CONTACT_EXISTS');
      }
      setContact(email_address, status, merge_fields);
      return [];
    });
    return ok({ errors, error_count: errors.length });
  }

  function upsert({ body }: Call, _list: string, hash: string): Reply {
    const email = body.email_address.toLowerCase();
    if (hash !== hexDigest('md5', email)) return problem(404, 'Resource Not Found');

    const status = body.status ?? contacts.get(email)?.status ?? body.status_if_new;
    setContact(email, status, body.merge_fields);
    return ok(contacts.get(email));
  }

  function changeSegment({ body }: Call, _list: string, id: string): Reply {
    const members = segments.find((segment) => segment.id === Number(id))?.members;
    if (!members) return problem(404, 'Resource Not Found');

    const { members_to_add: add = [], members_to_remove: remove = [] } = body;
    if (Math.max(add.length, remove.length) > BATCH_MAX) return problem(400, 'Invalid Resource');
    if (![...add, ...remove].some((email) => contacts.has(email))) {
      const errors = [{ message: 'None of the emails provided were subscribed to the list' }];
      return { status: 400, body: { title: 'Invalid Resource', status: 400, errors } };
    }

    const errors = [
      {
        error: 'Email addresses already exist in the static segment',
        email_addresses: add.filter((email) => members.has(email)),
      },
      {
        error: 'Email addresses do not exist in the static segment',
        email_addresses: remove.filter((email) => !members.has(email)),
      },
    ].filter(({ email_addresses }) => email_addresses.length > 0);

    // An address that is not on the list is ignored without an error.
    const added = add.filter((email) => contacts.has(email) && !members.has(email));
    for (const email of added) members.add(email);
    for (const email of remove) members.delete(email);
    return ok({ members_added: added.map((email) => contacts.get(email)), errors });
  }

  const routes: Routes = {
    'GET /lists': (call) => page(call, 'lists', lists),
    'GET /campaigns': (call) => page(call, 'campaigns', campaigns),
    'POST /lists/:list': subscribeMany,
    'PUT /lists/:list/members/:hash': upsert,
    'GET /lists/:list/segments': (call) => page(call, 'segments', segments),
    'POST /lists/:list/segments/:id': changeSegment,

    'POST /lists/:list/segments': ({ body: { name, static_segment } }) => {
      if (!static_segment || name.length > 100) return problem(400, 'Invalid Resource');
      segments.push({ id: segments.length + 1, name, members: new Set() });
      return ok(segments.at(-1));
    },

    'GET /lists/:list/members': (call) => {
      const { status, since_last_changed: since } = call.query;
      const matches = (contact) =>
        contact.status === status && isAfter(contact.last_changed, since);
      return page(call, 'members', [...contacts.values()].filter(matches));
    },

    'GET /lists/:list/members/:hash/activity': (_call, _list, hash) =>
      ok({ activity: histories.get(hash) ?? [] }),

    'GET /reports/:id/email-activity': (call, id) => {
      const emails = reports.get(id)?.map(({ email_address, activity }) => ({
        email_address,
        activity: activity.filter(({ timestamp }) => isAfter(timestamp, call.query.since)),
      }));
      return emails ? page(call, 'emails', emails) : problem(404, 'Resource Not Found');
    },
  };

  const server = await startMockServer((call) => {
    const credentials = Buffer.from(
      call.headers.authorization?.slice(6) ?? '',
      'base64',
    ).toString();
    if (!credentials.endsWith(`:${API_KEY}`)) return problem(401, 'API Key Invalid', credentials);

    const listId = /\/lists\/([^/]+)/.exec(call.path)?.[1];
    if (listId && !lists.some(({ id }) => id === listId)) return problem(404, 'Resource Not Found');
    return route(routes, call, '/3.0');
  });

  return {
    ...server,
    settings: { apiKey: API_KEY, baseUrl: server.url },
    lists,
    contacts,
    segments,
    campaigns,
    reports,
    histories,
    setContact,
    refuse: (email: string) => refused.add(email),
    has: (email: string) => segments.some(({ members }) => members.has(email)),
    throttled: (): Reply => problem(429, 'Too Many Requests'),
  };
}

function page({ query }: Call, key: string, items: unknown[]): Reply {
  const count = Number(query.count ?? 10);
  const offset = Number(query.offset ?? 0);
  if (count > 1_000) return problem(400, 'Invalid Resource', 'count is at most 1000.');
  return ok({ [key]: items.slice(offset, offset + count), total_items: items.length });
}

function problem(status: number, title: string, detail = ''): Reply {
  return { status, body: { title, status, detail } };
}

function isAfter(time: string, since?: string): boolean {
  return since === undefined || Date.parse(time) > Date.parse(since);
}
