import { Webhook } from 'standardwebhooks';
import { z } from 'zod';
import { CONSENT_CHANNELS } from '../../domain/activity/schema.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { type Instant, toIso } from '../../domain/common/time.ts';
import { stableId } from '../digest.ts';
import type { HttpReply } from '../network/network.ts';
import { httpFacts, succeeded } from '../network/replies.ts';
import type {
  Change,
  Leaver,
  Member,
  Message,
  Outcome,
  Provider,
  ProviderContext,
  RemoteList,
  Sent,
} from '../provider.ts';
import { ProviderError } from '../provider-error.ts';
import { secret, textField, urlField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';
import { accepted, intended, refused, removed } from '../syncing.ts';

const SECRET_PREFIX = 'whsec_';
const BASE64 = /^(?=.)([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$/;

// These say that the endpoint is set up wrongly, not that one event is at fault.
const ENDPOINT_FAULTS = [401, 403, 404, 405, 407];

const connectionSettings = z.strictObject({
  // Many receivers put their credential in the URL.
  url: secret(urlField('URL')),
  secret: secret(
    textField('Signing secret', 'whsec_ and then 24 to 64 random bytes in base64.').refine(
      (text) => !text.startsWith(SECRET_PREFIX) || BASE64.test(text.slice(SECRET_PREFIX.length)),
      'What follows whsec_ must be base64.',
    ),
  ),
});

interface WebhookEvent {
  readonly id: string;
  readonly type: string;
  readonly at: Instant;
  readonly data: object;
}

export const webhook: Provider = {
  slug: 'webhook',
  name: 'Webhook',
  channel: 'webhook',
  modes: ['send', 'sync'],
  connection: { settings: connectionSettings, addressSetting: 'url', test },
  send: { detail: z.looseObject({}), isRepeatable: true, deliver },
  sync: {
    settings: z.object({}),
    batchSize: 100,
    prepare: async (_context, { audience: { id, slug, name } }) => ({ id, slug, name }),
    // A receiver can tell its lists apart only by the audience that an event names.
    targetKey: ({ audience }) => audience.id,
    listKey: ({ id }) => `${id}`,
    add,
    remove,
  },
};

async function test(context: ProviderContext): Promise<string> {
  const at = context.now();
  const { reply } = await postOrFail(context, {
    id: `${at}`,
    type: 'connection.test',
    at,
    data: {},
  });
  return reply;
}

function deliver(context: ProviderContext, message: Message): Promise<Sent> {
  const { id, at, experience, to, content, isTest } = message;
  const { profileId, identifiers } = to;
  const data = {
    experience,
    profileId,
    identifiers,
    consent: consentJson(to),
    content,
    test: isTest,
  };
  return postOrFail(context, { id, type: 'experience.delivered', at, data });
}

async function* add(context: ProviderContext, audience: RemoteList, members: readonly Member[]) {
  for (const member of members) {
    const { identifiers, mapped, previous } = member;
    const moved = previous && { previousIdentifiers: previous.identifiers ?? {} };
    const data = { audience, identifiers, ...moved, consent: consentJson(member), fields: mapped };
    yield [intended(member, { identifiers })];
    const refusal = await announce(context, 'audience.entered', member, data);
    yield [refusal ?? accepted(member, { identifiers })];
  }
}

async function* remove(context: ProviderContext, audience: RemoteList, leavers: readonly Leaver[]) {
  for (const leaver of leavers) {
    const { identifiers = {} } = leaver.receipt;
    const data = { audience, identifiers, consent: consentJson(leaver), fields: {} };
    const refusal = await announce(context, 'audience.exited', leaver, data);
    yield [refusal ?? removed(leaver)];
  }
}

/** Every channel is there, with null where the person has not said, and each topic that they answered. */
function consentJson({ consent }: Pick<Leaver, 'consent'>): JsonObject {
  const keys = new Set([...CONSENT_CHANNELS, ...Object.keys(consent ?? {})]);
  return Object.fromEntries([...keys].map((key) => [key, consent?.[key] ?? null]));
}

/** Resolves to a refusal if the endpoint turned down this one event for good. */
async function announce(
  context: ProviderContext,
  type: string,
  change: Change,
  data: JsonObject,
): Promise<Outcome | undefined> {
  const { changeId, profileId, at } = change;
  const id = `${profileId} ${changeId}`;
  const reply = await post(context, { id, type, at, data: { profileId, ...data } });
  if (succeeded(reply)) return undefined;

  const failure = failureOf(reply, context.now());
  if (failure.retryable || failure.addressGone) throw failure;
  return refused(change, failure.message);
}

async function postOrFail(context: ProviderContext, event: WebhookEvent): Promise<Sent> {
  const reply = await post(context, event);
  if (!succeeded(reply)) throw failureOf(reply, context.now());
  return { reply: answerOf(reply), externalId: webhookId(event) };
}

function post(context: ProviderContext, event: WebhookEvent): Promise<HttpReply> {
  const settings = readAs(connectionSettings, context.settings, 'connection');
  const body = JSON.stringify({ type: event.type, timestamp: toIso(event.at), data: event.data });
  const id = webhookId(event);
  const now = context.now();

  return context.network.request({
    method: 'POST',
    url: new URL(settings.url),
    headers: {
      'content-type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': Math.floor(now / 1_000),
      'webhook-signature': signerOf(settings.secret).sign(id, new Date(now), body),
    },
    body,
    signal: context.signal,
  });
}

function webhookId({ type, id }: WebhookEvent): string {
  return `msg_${stableId(type, id)}`;
}

/** Receivers' libraries decode base64 with or without the prefix. Other text is the key itself. */
function signerOf(text: string): Webhook {
  const isEncoded = text.startsWith(SECRET_PREFIX) || BASE64.test(text);
  return isEncoded ? new Webhook(text) : new Webhook(Buffer.from(text), { format: 'raw' });
}

function failureOf(reply: HttpReply, now: Instant): ProviderError {
  const { retryable, retryAfterMs } = httpFacts(reply, now);
  const isEndpointFault = reply.status < 400 || ENDPOINT_FAULTS.includes(reply.status);
  const addressGone = reply.status === 410;
  const ofMessage = !(retryable || isEndpointFault || addressGone);
  return new ProviderError(answerOf(reply), {
    retryable: retryable || isEndpointFault,
    retryAfterMs,
    addressGone,
    ofMessage,
    codes: ofMessage ? `${reply.status}` : undefined,
  });
}

/** The body is never quoted: it may repeat what was sent. */
function answerOf({ status }: HttpReply): string {
  return `The endpoint answered ${status}.`;
}
