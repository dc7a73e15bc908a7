// Twilio posts two things to a connection's callback URL: people's replies, and how each text fared.
import { createHmac, timingSafeEqual } from 'node:crypto';
import { Refusal } from '../../domain/common/refusal.ts';
import { stableId } from '../digest.ts';
import type { Callback, Message, ProviderContext, TextReport } from '../provider.ts';
import { settingsOf } from './api.ts';
import { NO_SUCH_PHONE, UNSUBSCRIBED } from './codes.ts';

const MESSAGE_PARAMETER = 'message';

/** Twilio's own, and the French one that Canada requires. */
const STOP_WORDS = 'STOP STOPALL UNSUBSCRIBE CANCEL END QUIT REVOKE OPTOUT ARRET'.split(' ');
const START_WORDS = ['START', 'UNSTOP', 'YES'];
/** Twilio blocks only on a lone keyword, but such a reply means the same. */
const ASKS_TO_STOP =
  /^(PLEASE )?(STOP|UNSUBSCRIBE|OPT OUT)( (PLEASE|NOW|IT|ME|THESE|SENDING|TEXTING|MESSAGING|TEXTS|MESSAGES))*$/;

export function statusCallbackFor({ callbackUrl }: ProviderContext, { id, isTest }: Message) {
  // Twilio refuses a text whose callback is on localhost.
  if (!callbackUrl || isTest || new URL(callbackUrl).hostname === 'localhost') return undefined;
  return `${callbackUrl}?${MESSAGE_PARAMETER}=${id}`;
}

export function signatureOf(authToken: string, url: string, form: URLSearchParams): string {
  const pairs = [...new Set(form.keys())]
    .sort()
    .flatMap((name) => [...new Set(form.getAll(name))].sort().map((value) => name + value));
  return createHmac('sha1', authToken)
    .update(url + pairs.join(''))
    .digest('base64');
}

export function parseTextReports(context: ProviderContext, callback: Callback): TextReport[] {
  const form = new URLSearchParams(callback.body.toString());
  if (!isSigned(context, callback, form)) {
    const message =
      "The request is not signed with this connection's auth token, for its callback URL.";
    throw new Refusal(message, { code: 'UNAUTHENTICATED' });
  }

  const status = form.get('MessageStatus') ?? form.get('SmsStatus') ?? 'received';
  const id = `twilio-${stableId(form.get('MessageSid') ?? '', status)}`;
  if (status === 'received') {
    const type = keywordIn(form);
    return type ? [{ id, type, number: form.get('From') ?? '' }] : [];
  }

  const number = form.get('To') ?? '';
  const messageId = new URLSearchParams(callback.search).get(MESSAGE_PARAMETER) ?? undefined;
  if (status === 'delivered') return [{ id, type: 'delivered', number, messageId }];
  if (status !== 'undelivered' && status !== 'failed') return [];

  const code = Number(form.get('ErrorCode')) || undefined;
  const type = code && NO_SUCH_PHONE.includes(code) ? 'bounce' : 'blocked';
  const failure = { id, type, number, messageId, code } as const;
  return code === UNSUBSCRIBED ? [failure, { id, type: 'refused', number }] : [failure];
}

/** Twilio signs the URL now with its port and now without, so its own libraries try both. */
function isSigned(context: ProviderContext, callback: Callback, form: URLSearchParams): boolean {
  if (!context.callbackUrl) return false;
  const given = Buffer.from(String(callback.headers['x-twilio-signature']));
  const { protocol, hostname, port, pathname } = new URL(context.callbackUrl);

  return ['', `:${port || (protocol === 'https:' ? 443 : 80)}`].some((shownPort) => {
    const url = `${protocol}//${hostname}${shownPort}${pathname}${callback.search ?? ''}`;
    const expected = Buffer.from(signatureOf(settingsOf(context).authToken, url, form));
    return given.length === expected.length && timingSafeEqual(given, expected);
  });
}

/** With Advanced Opt-Out, Twilio has matched the account's own keywords, and says so. */
function keywordIn(form: URLSearchParams): 'stop' | 'start' | undefined {
  const matched = form.get('OptOutType');
  if (matched) return matched === 'STOP' ? 'stop' : matched === 'START' ? 'start' : undefined;

  const words = (form.get('Body') ?? '')
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .toUpperCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
  if (STOP_WORDS.includes(words.replaceAll(' ', '')) || ASKS_TO_STOP.test(words)) return 'stop';
  return START_WORDS.includes(words) ? 'start' : undefined;
}
