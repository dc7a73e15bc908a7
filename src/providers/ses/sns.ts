// Amazon signs every customer's messages with one key, so the topic is what makes a message ours.
import { type KeyObject, verify, X509Certificate } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { badInput, Refusal } from '../../domain/common/refusal.ts';
import { parseJson, succeeded } from '../network/replies.ts';
import type { ProviderContext } from '../provider.ts';
import { ProviderError } from '../provider-error.ts';
import { originOf, type Settings } from './api.ts';

const envelopeShape = z.object({
  Type: z.enum(['Notification', 'SubscriptionConfirmation', 'UnsubscribeConfirmation']),
  Message: z.string(),
  MessageId: z.string(),
  Timestamp: z.string(),
  TopicArn: z.string(),
  Subject: z.string().nullish(),
  SubscribeURL: z.string().optional(),
  Token: z.string().optional(),
  Signature: z.string(),
  SignatureVersion: z.enum(['1', '2']),
  SigningCertURL: z.string(),
});
type Envelope = z.infer<typeof envelopeShape>;

const SIGNED = [
  'Message',
  'MessageId',
  'Subject',
  'SubscribeURL',
  'Timestamp',
  'Token',
  'TopicArn',
  'Type',
] as const;
const DIGESTS = { 1: 'sha1', 2: 'sha256' };
const CERTIFICATE_PATH = /^\/SimpleNotificationService-[\da-z]+\.pem$/i;

const keys = new LRUCache<string, KeyObject>({ max: 20 });

const unproven = (message: string) => new Refusal(message, { code: 'UNAUTHENTICATED' });
/** SNS posts a message again after a 503. */
const unavailable = (message: string) => new Refusal(message, { code: 'UNAVAILABLE' });

/** The text of a notification. A request to confirm the subscription is granted, and has none. */
export async function openEnvelope(
  context: ProviderContext,
  settings: Settings,
  body: Buffer,
): Promise<string | undefined> {
  const envelope = parseJson(envelopeShape, body);
  if (!envelope) {
    throw badInput('body', 'The body must be a signed SNS message. Turn raw message delivery off.');
  }
  if (envelope.TopicArn !== settings.topicArn) {
    throw unproven("The message is not from this connection's SNS topic.");
  }
  if (!isSigned(envelope, await keyOf(context, settings, envelope))) {
    throw unproven('The message is not signed by Amazon SNS.');
  }

  if (envelope.Type === 'SubscriptionConfirmation') await confirm(context, settings, envelope);
  return envelope.Type === 'Notification' ? envelope.Message : undefined;
}

function isSigned(envelope: Envelope, key: KeyObject): boolean {
  const lines = SIGNED.map((name) =>
    envelope[name] == null ? '' : `${name}\n${envelope[name]}\n`,
  );
  const signature = Buffer.from(envelope.Signature, 'base64');
  return verify(DIGESTS[envelope.SignatureVersion], Buffer.from(lines.join('')), key, signature);
}

async function keyOf(context: ProviderContext, settings: Settings, { SigningCertURL }: Envelope) {
  const origin = originOf('sns', settings.region);
  const path = SigningCertURL.slice(origin.length);
  if (!SigningCertURL.startsWith(origin) || !CERTIFICATE_PATH.test(path)) {
    throw unproven(`The message's certificate is not one of ${origin}.`);
  }

  const url = snsUrlOf(settings, path);
  const known = keys.get(url.href);
  if (known) return known;

  const key = publicKeyIn((await get(context, url)).text);
  if (!key) throw unproven('Amazon SNS has no such certificate.');
  keys.set(url.href, key);
  return key;
}

function publicKeyIn(certificate: string): KeyObject | undefined {
  try {
    return new X509Certificate(certificate).publicKey;
  } catch {
    return undefined;
  }
}

/** Only the token is taken, so that Baton calls no URL that a message names. */
async function confirm(context: ProviderContext, settings: Settings, envelope: Envelope) {
  const { TopicArn, Token = '' } = envelope;
  const query = new URLSearchParams({ Action: 'ConfirmSubscription', TopicArn, Token });
  const reply = await get(context, snsUrlOf(settings, `/?${query}`));
  if (!succeeded(reply))
    throw unavailable(`Amazon SNS answered ${reply.status} to the confirmation.`);
}

function snsUrlOf({ snsUrl, region }: Settings, path: string): URL {
  return new URL((snsUrl?.replace(/\/+$/, '') ?? originOf('sns', region)) + path);
}

async function get({ network, signal }: ProviderContext, url: URL) {
  const reply = await network.request({ method: 'GET', url, signal }).catch((error: unknown) => {
    throw error instanceof ProviderError ? unavailable(error.message) : error;
  });
  if (reply.status >= 500 || reply.status === 429) {
    throw unavailable(`Amazon SNS answered ${reply.status}.`);
  }
  return reply;
}
