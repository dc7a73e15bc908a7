import { createHmac } from 'node:crypto';
import { ok, type Reply, route, startMockServer } from './mock-server.ts';

const ACCOUNT = `AC${'1a'.repeat(16)}`;
const TOKEN = '2b'.repeat(16);
export const SENDER = '+14155550100';
export const SERVICE = `MG${'3c'.repeat(16)}`;

const STOP = /^(stop|stopall|unsubscribe|cancel|end|quit|revoke|optout)$/i;
const START = /^(start|unstop|yes)$/i;

const error = (code: number, message: string, status = 400): Reply => ({
  status,
  body: { code, message, more_info: `https://www.twilio.com/docs/errors/${code}`, status },
});

export interface Text {
  sid: string;
  To: string;
  Body: string;
  StatusCallback?: string;
  [parameter: string]: string | undefined;
}

/** A request as Twilio makes it: signed for the public `url`. */
export function signed(url: string, form: Record<string, string>, token = TOKEN) {
  const data = Object.keys(form)
    .sort()
    .reduce((text, name) => text + name + form[name], url);
  return {
    url,
    form,
    headers: {
      'content-type': 'application/x-www-form-urlencoded',
      'x-twilio-signature': createHmac('sha1', token).update(data).digest('base64'),
    },
  };
}

/** Twilio's Messages API, with its own list of the numbers that replied STOP. */
export async function startTwilio() {
  const texts: Text[] = [];
  const blocked = new Set<string>();
  const refusals = new Map<string, number>();
  let count = 0;
  const nextSid = () => `SM${String(++count).padStart(32, '0')}`;

  function create(form: Omit<Text, 'sid'>): Reply {
    const { To = '', Body, From, MessagingServiceSid, StatusCallback, ValidityPeriod } = form;
    if (!To) return error(21604, "A 'To' phone number is required.");
    if (!/^\+[1-9]\d{6,14}$/.test(To)) return error(21211, `Invalid 'To' Phone Number: ${To}`);
    if (!From && !MessagingServiceSid) return error(21603, "A 'From' phone number is required.");
    if (From && From !== SENDER) return error(21660, `'From' ${From} is not of this account.`);
    if (MessagingServiceSid && MessagingServiceSid !== SERVICE) {
      return error(21701, 'The Messaging Service does not exist.');
    }
    if (!Body) return error(21602, 'Message body is required.');
    if (Body.length > 1_600) return error(21617, 'The body exceeds the 1600 character limit.');
    if (StatusCallback && (!URL.canParse(StatusCallback) || /\/\/localhost/.test(StatusCallback))) {
      return error(21609, 'The StatusCallback URL is not a valid URL.');
    }
    if (ValidityPeriod && !(Number(ValidityPeriod) >= 1 && Number(ValidityPeriod) <= 36_000)) {
      return error(21624, 'Invalid validity period value.');
    }
    if (blocked.has(To)) return error(21610, 'Attempt to send to unsubscribed recipient');
    const code = refusals.get(To);
    if (code) return error(code, `The 'To' number ${To.slice(0, -4)}XXXX cannot be texted.`);

    const sid = nextSid();
    texts.push({ ...form, sid, To, Body });
    return { status: 201, body: { sid, status: From ? 'queued' : 'accepted', error_code: null } };
  }

  const server = await startMockServer((call) => {
    if (call.headers.authorization !== `Basic ${btoa(`${ACCOUNT}:${TOKEN}`)}`) {
      return error(20003, 'Authenticate', 401);
    }
    const routes = {
      [`GET /Accounts/${ACCOUNT}.json`]: () => ok({ status: 'active', type: 'Full' }),
      [`POST /Accounts/${ACCOUNT}/Messages.json`]: () => create(call.body ?? {}),
    };
    return route(routes, call, '/2010-04-01');
  });

  return {
    ...server,
    settings: {
      accountSid: ACCOUNT,
      authToken: TOKEN,
      from: SENDER,
      ratePerSecond: 1_000,
      baseUrl: server.url,
    },
    texts,
    refuse: (number: string, code: number) => refusals.set(number, code),
    throttled: () => error(20429, 'Too Many Requests', 429),

    /** A person texts the sender. Answers with the request that Twilio then makes. */
    reply(url: string, From: string, Body: string, more: Record<string, string> = {}) {
      if (STOP.test(Body)) blocked.add(From);
      if (START.test(Body)) blocked.delete(From);
      const text = { MessageSid: nextSid(), From, To: SENDER, Body, SmsStatus: 'received' };
      return signed(url, { AccountSid: ACCOUNT, ...text, ...more });
    },

    status({ sid, To, StatusCallback = '' }: Text, MessageStatus: string, code?: number) {
      const text = { MessageSid: sid, From: SENDER, To, MessageStatus, SmsStatus: MessageStatus };
      const failure = code === undefined ? undefined : { ErrorCode: String(code) };
      return signed(StatusCallback, { AccountSid: ACCOUNT, ...text, ...failure });
    },
  };
}

/** Makes one of Twilio's requests to a server, as the proxy in front of it would pass it on. */
export function passOn(origin: string, { url, form, headers }: ReturnType<typeof signed>) {
  const { pathname, search } = new URL(url);
  const body = new URLSearchParams(form);
  return fetch(origin + pathname + search, { method: 'POST', headers, body });
}
