import { generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import { type Call, ok, type Reply, type Routes, route, startMockServer } from './mock-server.ts';
import { openApiProblem } from './sendgrid-openapi.ts';

const API_KEY = 'SG.made-up-sendgrid-key';

/** A job takes effect only once it has been polled, and answers `pending` to the first polls. */
export async function startSendGrid({ now = Date.now, pendingPolls = 0 } = {}) {
  const lists: { id: string; name: string }[] = [];
  const contacts = new Map<string, any>();
  const singleSends: { id: string; name: string; status: string }[] = [];
  const mails: any[] = [];
  const jobs = new Map<string, { polls: number; status?: string; run: () => string }>();
  const refused = new Set<string>();
  const malformed = new Set<string>();
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });

  function queue(run: () => string): Reply {
    const job_id = randomUUID();
    jobs.set(job_id, { polls: 0, run });
    return { status: 202, body: { job_id } };
  }

  function upsert({ body }: Call): Reply {
    if (body.contacts.length > 30_000) return problem(400, 'too many contacts');
    if (!body.list_ids.every((id) => lists.some((list) => list.id === id))) return { status: 404 };

    const bad = body.contacts.findIndex(({ email }) => malformed.has(email));
    if (bad >= 0)
      return problem(400, `'${body.contacts[bad].email}' is not valid`, `contacts[${bad}].email`);

    return queue(() => {
      const good = body.contacts.filter(({ email }) => !refused.has(email));
      for (const contact of good) {
        const stored = contacts.get(contact.email) ?? { id: randomUUID(), list_ids: [] };
        const list_ids = [...new Set([...stored.list_ids, ...body.list_ids])];
        contacts.set(contact.email, { ...stored, ...contact, list_ids });
      }
      if (good.length === 0) return 'failed';
      return good.length < body.contacts.length ? 'errored' : 'completed';
    });
  }

  function search({ body: { emails } }: Call): Reply {
    if (emails.length > 100 || emails.some((email) => malformed.has(email)))
      return problem(400, 'invalid');
    if (!emails.some((email) => contacts.has(email))) return { status: 404 };

    const entry = (email) =>
      contacts.has(email) ? { contact: contacts.get(email) } : { error: 'not found' };
    return ok({ result: Object.fromEntries(emails.map((email) => [email, entry(email)])) });
  }

  function removeFromList({ query }: Call, listId: string): Reply {
    const ids = new Set(query.contact_ids.split(','));
    return queue(() => {
      for (const contact of contacts.values()) {
        if (ids.has(contact.id)) contact.list_ids = contact.list_ids.filter((id) => id !== listId);
      }
      return 'completed';
    });
  }

  const routes: Routes = {
    'GET /scopes': () => ok({ scopes: ['mail.send'] }),
    'GET /marketing/singlesends': (call) => page(call, singleSends),
    'GET /marketing/lists': (call) => page(call, lists),
    'PUT /marketing/contacts': upsert,
    'POST /marketing/contacts/search/emails': search,
    'DELETE /marketing/lists/:id/contacts': removeFromList,

    'GET /marketing/lists/:id': (_call, id) => {
      const list = lists.find((candidate) => candidate.id === id);
      return list ? ok(list) : { status: 404 };
    },

    'POST /marketing/lists': ({ body: { name } }) => {
      if (lists.some((list) => list.name === name)) return problem(400, 'name is in use', 'name');
      lists.push({ id: randomUUID(), name });
      return { status: 201, body: lists.at(-1) };
    },

    'GET /marketing/contacts/imports/:id': (_call, id) => {
      const job = jobs.get(id);
      if (!job) return { status: 404 };
      if (job.polls++ >= pendingPolls) job.status ??= job.run();
      return ok({ id, status: job.status ?? 'pending' });
    },

    'POST /mail/send': ({ body }) => {
      const { email } = body.personalizations[0].to[0];
      if (refused.has(email)) return problem(400, `${email} is not valid`, 'personalizations.0.to');
      mails.push(body);
      return { status: 202, headers: { 'x-message-id': `sg-${mails.length}` } };
    },
  };

  const server = await startMockServer((call) => {
    const { authorization } = call.headers;
    if (authorization !== `Bearer ${API_KEY}`) return problem(401, `${authorization} is not valid`);

    const violation = openApiProblem(call);
    return violation ? problem(422, `OpenAPI: ${violation}`) : route(routes, call, '/v3');
  });

  return {
    ...server,
    settings: {
      apiKey: API_KEY,
      baseUrl: server.url,
      from: 'shop@example.com',
      webhookKey: publicKey.export({ format: 'der', type: 'spki' }).toString('base64'),
    },
    lists,
    contacts,
    singleSends,
    mails,
    jobs,
    /** Runs the jobs that nobody has polled. */
    finishJobs() {
      for (const job of jobs.values()) job.status ??= job.run();
    },
    /** Fails the address inside its job, or its mail at once. */
    refuse: (email: string) => refused.add(email),
    /** Fails every contact request that holds the address. */
    rejectOutright: (email: string) => malformed.add(email),
    has: (email: string) => contacts.get(email)?.list_ids.length > 0,

    throttled: (): Reply => ({
      ...problem(429, 'too many requests'),
      headers: { 'x-ratelimit-reset': String(Math.floor(now() / 1_000) + 42) },
    }),

    /** What SendGrid would post to the event webhook. */
    signedEvents(events: unknown[]) {
      const body = Buffer.from(
        `[${events.map((event) => JSON.stringify(event)).join(',\r\n')}]\r\n`,
      );
      const timestamp = String(Math.floor(now() / 1_000));
      const signature = sign('sha256', Buffer.concat([Buffer.from(timestamp), body]), privateKey);
      const headers = {
        'content-type': 'application/json',
        'x-twilio-email-event-webhook-timestamp': timestamp,
        'x-twilio-email-event-webhook-signature': signature.toString('base64'),
      };
      return { headers, body };
    },
  };
}

function page({ query, path }: Call, items: unknown[]): Reply {
  const start = Number(query.page_token ?? 0);
  const end = start + Number(query.page_size ?? 100);
  // A host that does not exist: a client must keep to its own base URL.
  const next = end < items.length ? `https://sendgrid.invalid${path}?page_token=${end}` : undefined;
  return ok({ result: items.slice(start, end), _metadata: { next } });
}

function problem(status: number, message: string, field: string | null = null): Reply {
  return { status, body: { errors: [{ message, field }] } };
}
