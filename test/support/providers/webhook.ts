import { createHmac } from 'node:crypto';
import { Webhook } from 'standardwebhooks';
import { type Call, type Reply, startMockServer } from './mock-server.ts';

const KEY = 'a made-up key of 24 bytes';
const SECRET = `whsec_${Buffer.from(KEY).toString('base64')}`;

/**
 * A receiver. The library's `verify` reads the real clock, so a test that injects another passes
 * it as `now`, and the signature is then checked by hand.
 */
export async function startWebhook({ now }: { now?: () => number } = {}) {
  /** The events that were taken, each with its `webhook-id` as `id`. */
  const events: any[] = [];
  const refused = new Set<string>();

  const server = await startMockServer((call) => {
    if (!(now ? isSignedAt(call, now()) : isVerified(call))) return { status: 401 };

    const email = call.body.data.identifiers?.email;
    if (refused.has(email)) return { status: 422, body: `${email} is not welcome` };

    events.push({ id: call.headers['webhook-id'], ...call.body });
    return { status: 204 };
  });

  return {
    ...server,
    settings: { url: `${server.url}/hook`, secret: SECRET },
    events,
    refuse: (email: string) => refused.add(email),
    has: (email: string) =>
      events.findLast(({ data }) => data.identifiers?.email === email)?.type === 'audience.entered',
    throttled: (): Reply => ({ status: 429, headers: { 'retry-after': '30' } }),
  };
}

function isVerified({ raw, headers }: Call): boolean {
  try {
    new Webhook(SECRET).verify(raw, headers as Record<string, string>);
    return true;
  } catch {
    return false;
  }
}

function isSignedAt({ raw, headers }: Call, now: number): boolean {
  const timestamp = Number(headers['webhook-timestamp']);
  const signed = `${headers['webhook-id']}.${timestamp}.${raw}`;
  const signature = `v1,${createHmac('sha256', KEY).update(signed).digest('base64')}`;
  return headers['webhook-signature'] === signature && Math.abs(now / 1_000 - timestamp) <= 300;
}
