// SendGrid only queues a change. People stay `pending`, with the job in their receipt, until a
// later call finds that job finished.
import { z } from 'zod';
import { MINUTE_MS } from '../../domain/common/time.ts';
import type { Api } from '../network/api.ts';
import { parseJson, succeeded } from '../network/replies.ts';
import type {
  Change,
  Leaver,
  Member,
  Outcome,
  ProviderContext,
  Receipt,
  RemoteList,
  Syncer,
  SyncTarget,
} from '../provider.ts';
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
  intended,
  listNameField,
  nameKey,
  oncePerEmail,
  pending,
  refused,
  removed,
  withEmail,
} from '../syncing.ts';
import { everyItem, problemsIn, sendgridApi } from './api.ts';
import { contactOf, findContacts, LOOKUP_MAX } from './contacts.ts';

const LISTS = '/marketing/lists';
// A job whose id was lost cannot be asked about, so a removal gives it this long to finish.
const LOST_JOB_MS = 5 * MINUTE_MS;
const JOB_REFUSED = 'SendGrid did not add the contact. Check its address and mapped fields.';

const exportSettings = z.object({
  listId: idField('List ID', 'An existing list to use.').optional(),
  listName: listNameField('List name'),
});

const remoteList = z.object({ listId: z.string() });
const receiptShape = emailReceipt.extend({
  job: z.string().optional(),
  removing: z.boolean().optional(),
  jobUnknown: z.boolean().optional(),
  removeAt: z.number().optional(),
});
const namedList = z.object({ id: z.string(), name: z.string() });
const queuedJob = z.object({ job_id: z.string() });
const jobState = z.object({ status: z.string() });

type Tracked<Who> = Who & z.infer<typeof receiptShape>;

export const sync: Syncer = {
  settings: exportSettings,
  batchSize: 1_000,
  remains: 'The contact is off the list, but still in the account. Delete it in SendGrid.',
  prepare,
  targetKey(target) {
    const { listId, listName } = readAs(exportSettings, target.settings, 'export');
    return listId ?? nameKey(target, listName);
  },
  listKey: ({ listId }) => `${listId}`,
  add,
  remove,
};

async function prepare(context: ProviderContext, target: SyncTarget): Promise<RemoteList> {
  const api = sendgridApi(context);
  const settings = readAs(exportSettings, target.settings, 'export');
  const name = settings.listName ?? defaultListName(target);

  const list = settings.listId
    ? await api.read(namedList, { path: `${LISTS}/${settings.listId}` })
    : ((await findList(everyItem(api, namedList, LISTS), name, target.known?.listId)) ??
      (await api.read(namedList, { method: 'POST', path: LISTS, json: { name } })));
  return { listId: list.id };
}

async function* add(context: ProviderContext, remote: RemoteList, members: readonly Member[]) {
  const api = sendgridApi(context);
  const { listId } = readAs(remoteList, remote, 'remote list');

  const toQueue = yield* withEmail(members.filter((member) => !member.pending));
  const queued = members.flatMap((member) =>
    member.pending ? [track(member, member.pending)] : [],
  );

  for (const [job, group] of byJob(queued)) {
    const status = await statusOf(api, job);
    if (status === undefined) toQueue.push(...group);
    else yield await outcomesOfAdding(api, listId, status, group);
  }
  yield* queueUpsert(api, listId, toQueue);
}

async function outcomesOfAdding(
  api: Api,
  listId: string,
  status: string,
  group: Tracked<Member>[],
) {
  const accept = (member: Tracked<Member>) => accepted(member, { email: member.email });
  if (status === 'completed') return group.map(accept);
  if (isRunning(status)) return group.map(stillPending);

  // The job says only how many rows failed, so look at who arrived.
  const contacts = await findContacts(api, emailsOf(group));
  return group.map((member) =>
    contacts.get(member.email)?.list_ids?.includes(listId)
      ? accept(member)
      : refused(member, JOB_REFUSED),
  );
}

async function* queueUpsert(api: Api, listId: string, members: Addressed<Member>[]) {
  if (members.length === 0) return;
  yield members.map((member) => intended(member, { email: member.email, jobUnknown: true }));

  let rest = members;
  while (rest.length > 0) {
    const rows = oncePerEmail(rest);
    const json = { list_ids: [listId], contacts: rows.map(contactOf) };
    const reply = await api.call({
      method: 'PUT',
      path: '/marketing/contacts',
      json,
      tolerate: [400],
    });

    if (succeeded(reply)) {
      const job = api.parse(queuedJob, reply).job_id;
      yield rest.map((member) => pending(member, { email: member.email, job }));
      return;
    }

    // A bad row fails the whole request. Where the reply names rows, go on without them.
    const reasons = new Map<string, string>();
    for (const { field, message } of problemsIn(reply)) {
      const row = rows[Number(/^contacts\[(\d+)\]/.exec(field ?? '')?.[1])];
      if (row) reasons.set(row.email, api.redact(message));
    }
    if (reasons.size === 0) throw api.failure(reply);

    yield rest.flatMap((member) => {
      const reason = reasons.get(member.email);
      return reason === undefined ? [] : [refused(member, reason)];
    });
    rest = rest.filter(({ email }) => !reasons.has(email));
  }
}

async function* remove(context: ProviderContext, remote: RemoteList, leavers: readonly Leaver[]) {
  const api = sendgridApi(context);
  const { listId } = readAs(remoteList, remote, 'remote list');

  // Each waits for its last job: a removal that overtook its add would be undone by it.
  const tracked = leavers.map((leaver) => track(leaver, leaver.receipt));
  const ready = yield* pastLostJobs(tracked, context.now());
  const toQueue: Tracked<Leaver>[] = [];
  for (const [job, group] of byJob(ready)) {
    const status = await statusOf(api, job);
    const wasRemoval = group.every(({ removing }) => removing);

    if (status !== undefined && isRunning(status)) yield group.map(stillPending);
    else if (wasRemoval && (status ?? 'completed') === 'completed') yield group.map(removed);
    else toQueue.push(...group);
  }

  for (const chunk of chunksOf(toQueue, LOOKUP_MAX)) yield await queueRemoval(api, listId, chunk);
}

/** Yields those whose add may still be in SendGrid's queue as pending, and returns the others. */
function* pastLostJobs(leavers: Tracked<Leaver>[], now: number) {
  const ready: Tracked<Leaver>[] = [];
  const waiting: Outcome[] = [];
  for (const leaver of leavers) {
    const removeAt = leaver.jobUnknown ? now + LOST_JOB_MS : (leaver.removeAt ?? now);
    if (removeAt > now) waiting.push(pending(leaver, { email: leaver.email, removeAt }));
    else ready.push(leaver);
  }

  if (waiting.length > 0) yield waiting;
  return ready;
}

/** Takes contacts off the list. They stay in the account. */
async function queueRemoval(api: Api, listId: string, leavers: Tracked<Leaver>[]) {
  const contacts = await findContacts(api, emailsOf(leavers));
  if (contacts.size === 0) return leavers.map(removed);

  const query = { contact_ids: [...contacts.values()].map(({ id }) => id).join() };
  const reply = await api.call({ method: 'DELETE', path: `${LISTS}/${listId}/contacts`, query });

  const job = parseJson(queuedJob, reply.text)?.job_id;
  return leavers.map((leaver) =>
    job ? pending(leaver, { email: leaver.email, job, removing: true }) : removed(leaver),
  );
}

function track<Who extends Change>(person: Who, receipt: Receipt): Tracked<Who> {
  return { ...person, ...readAs(receiptShape, receipt, 'receipt') };
}

function stillPending(person: Tracked<Change>): Outcome {
  const { email, job = '', removing } = person;
  return pending(person, { email, job, ...(removing ? { removing } : {}) });
}

function byJob<Who extends Tracked<Change>>(people: Who[]): Map<string | undefined, Who[]> {
  const groups = new Map<string | undefined, Who[]>();
  for (const person of people) {
    const group = groups.get(person.job) ?? [];
    group.push(person);
    groups.set(person.job, group);
  }
  return groups;
}

/** `undefined` for no job, and for one that SendGrid does not know. */
async function statusOf(api: Api, job: string | undefined): Promise<string | undefined> {
  if (job === undefined) return undefined;
  const path = `/marketing/contacts/imports/${encodeURIComponent(job)}`;
  return (await api.find(jobState, { path }))?.status;
}

function isRunning(status: string): boolean {
  return !['completed', 'errored', 'failed'].includes(status);
}
