import { createECDH, ECDH } from 'node:crypto';
import { generateRequestDetails, generateVAPIDKeys } from 'web-push';
import { z } from 'zod';
import type { JsonObject } from '../../domain/common/json.ts';
import { isWebUrl } from '../../domain/content/escape.ts';
import { stableId } from '../digest.ts';
import { isEmailAddress } from '../email-address.ts';
import { httpFacts, succeeded } from '../network/replies.ts';
import type { Message, Provider, ProviderContext, Sent } from '../provider.ts';
import { ProviderError, permanentFailure } from '../provider-error.ts';
import { secret, templateField, textField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';

// What is left of the 4,096 bytes that every push service takes, after encryption.
const PAYLOAD_BYTES_MAX = 3_993;
const HOUR_SECONDS = 3_600;

const PRIVATE_HOST = /^[^.]*$|^127\.[\d.]+$|\.(localhost|local|invalid)$/i;

const keySettings = z
  .strictObject({
    subject: textField('Contact', 'A mailto: or https: URL for push services to reach you.').refine(
      (url) => /^(mailto:.|https:)/.test(url) && URL.canParse(url),
      'This must be a mailto: or https: URL.',
    ),
    publicKey: textField('VAPID public key', 'Leave both keys empty for a new pair.').optional(),
    privateKey: secret(textField('VAPID private key').optional()),
  })
  .refine(({ publicKey, privateKey }) => publicKey && publicKey === publicKeyOf(privateKey), {
    path: ['privateKey'],
    message: 'The two VAPID keys must be a pair, in base64url.',
  });

/** A connection that already has such a contact goes on sending: other push services take it. */
const connectionSettings = keySettings.refine(({ subject }) => isPublicContact(subject), {
  path: ['subject'],
  message: 'Apple refuses a contact that it cannot reach. Give an address on a public domain.',
});

const detail = z.object({
  title: templateField('Title').min(1, 'A notification needs a title.'),
  body: templateField('Text', 'text/plain').optional(),
  url: templateField('Link').optional(),
  icon: templateField('Icon URL').optional(),
  image: templateField('Image URL').optional(),
  ttlHours: z.number().min(0).max(672).default(24).meta({ title: 'Hours to keep trying' }),
  urgency: z
    .enum(['very-low', 'low', 'normal', 'high'])
    .default('normal')
    .meta({ title: 'Urgency' }),
});

/** A browser's `PushSubscription.toJSON()`. */
export const pushSubscription = z.object({
  endpoint: z.string().max(2_048).refine(isWebUrl),
  keys: z.object({
    p256dh: z.string().refine(isCurvePoint),
    auth: z.string().refine((auth) => Buffer.from(auth, 'base64url').length === 16),
  }),
});

export const webpush: Provider = {
  slug: 'webpush',
  name: 'Web Push',
  channel: 'push',
  modes: ['send'],
  connection: {
    settings: connectionSettings,
    complete,
    generatedSettings: ['publicKey', 'privateKey'],
    test,
  },
  send: { detail, deliver },
};

function complete(settings: JsonObject): JsonObject {
  const hasKey = settings.publicKey || settings.privateKey;
  return hasKey ? settings : { ...settings, ...generateVAPIDKeys() };
}

async function test(context: ProviderContext): Promise<string> {
  readAs(connectionSettings, context.settings, 'connection');
  return 'The VAPID keys are a pair. A push service is contacted only to send.';
}

async function deliver(context: ProviderContext, message: Message): Promise<Sent> {
  const { endpoint, headers, body } = requestFor(context, message);
  const reply = await context.network.request({
    method: 'POST',
    url: new URL(endpoint),
    headers,
    body,
    signal: context.signal,
  });

  const answer = `The push service answered ${reply.status}.`;
  if (succeeded(reply)) return { reply: answer };

  const addressGone = reply.status === 404 || reply.status === 410;
  throw new ProviderError(answer, { ...httpFacts(reply, context.now()), addressGone });
}

function requestFor(context: ProviderContext, message: Message) {
  const settings = readAs(keySettings, context.settings, 'connection');
  const { subject, publicKey = '', privateKey = '' } = settings;
  const { ttlHours, urgency, ...notification } = readAs(detail, message.content, 'notification');

  const subscription = pushSubscription.safeParse(message.subscription);
  if (!subscription.success) {
    const facts = { retryable: false, addressGone: true };
    throw new ProviderError('The push subscription is not valid.', facts);
  }

  // A repeat replaces the first: by its topic while that waits, by its tag once it is shown.
  const tag = stableId(message.id);
  const payload = JSON.stringify({ ...notification, tag });
  if (Buffer.byteLength(payload) > PAYLOAD_BYTES_MAX) {
    throw permanentFailure(`The notification is larger than ${PAYLOAD_BYTES_MAX} bytes.`);
  }

  return generateRequestDetails(subscription.data, payload, {
    vapidDetails: { subject, publicKey, privateKey },
    TTL: Math.round(ttlHours * HOUR_SECONDS),
    urgency,
    topic: tag,
  });
}

function isPublicContact(subject: string): boolean {
  if (!URL.canParse(subject)) return false;
  const { protocol, hostname, pathname } = new URL(subject);
  if (protocol !== 'mailto:') return !PRIVATE_HOST.test(hostname);
  return isEmailAddress(pathname) && !PRIVATE_HOST.test(pathname.split('@')[1] ?? '');
}

function publicKeyOf(privateKey = ''): string | undefined {
  if (!/^[\w-]{43}$/.test(privateKey)) return undefined;
  try {
    const pair = createECDH('prime256v1');
    pair.setPrivateKey(privateKey, 'base64url');
    return pair.getPublicKey('base64url');
  } catch {
    return undefined;
  }
}

function isCurvePoint(key: string): boolean {
  const bytes = Buffer.from(key, 'base64url');
  try {
    ECDH.convertKey(bytes, 'prime256v1');
    return bytes.length === 65;
  } catch {
    return false;
  }
}
