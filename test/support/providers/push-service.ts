import { createECDH, createPublicKey, type ECDH, randomBytes, verify } from 'node:crypto';
import ece from 'http_ece';
import { type Call, type Reply, startMockServer } from './mock-server.ts';

/** A push service and its browsers: it checks VAPID, and decrypts what it is sent. */
export async function startPushService() {
  const browsers = new Map<string, { pair: ECDH; auth: Buffer; serverKey: string; gone?: true }>();
  const notifications: { endpoint: string; payload: any }[] = [];

  const server = await startMockServer((call): Reply => {
    const endpoint = server.url + call.path;
    const browser = browsers.get(endpoint);
    if (!browser) return { status: 404 };
    if (browser.gone) return { status: 410 };
    if (!isVouchedFor(call, browser.serverKey, server.url)) return { status: 403 };
    if (!call.headers.ttl || call.headers['content-encoding'] !== 'aes128gcm')
      return { status: 400 };
    if (call.raw.length > 4_096) return { status: 413 };

    const keys = { version: 'aes128gcm', privateKey: browser.pair, authSecret: browser.auth };
    notifications.push({ endpoint, payload: JSON.parse(ece.decrypt(call.raw, keys)) });
    return { status: 201 };
  });

  return {
    ...server,
    notifications,

    /** What a browser gets from `pushManager.subscribe` with the connection's public key. */
    subscribe(serverKey: string) {
      const pair = createECDH('prime256v1');
      const auth = randomBytes(16);
      const endpoint = `${server.url}/push/${browsers.size}`;
      browsers.set(endpoint, { pair, auth, serverKey });
      return {
        endpoint,
        keys: { p256dh: pair.generateKeys('base64url'), auth: auth.toString('base64url') },
      };
    },

    unsubscribe(endpoint: string) {
      Object.assign(browsers.get(endpoint) ?? {}, { gone: true });
    },
  };
}

function isVouchedFor({ headers }: Call, serverKey: string, origin: string): boolean {
  const [, header, claims, signature, k] =
    /^vapid t=(.+)\.(.+)\.(.+), k=(.+)$/.exec(headers.authorization ?? '') ?? [];
  if (k !== serverKey) return false;

  const point = Buffer.from(k, 'base64url');
  const [x, y] = [point.subarray(1, 33), point.subarray(33)].map((part) =>
    part.toString('base64url'),
  );
  const key = createPublicKey({ format: 'jwk', key: { kty: 'EC', crv: 'P-256', x, y } });

  const signed = Buffer.from(`${header}.${claims}`);
  const isSigned = verify(
    'sha256',
    signed,
    { key, dsaEncoding: 'ieee-p1363' },
    Buffer.from(signature, 'base64url'),
  );
  return isSigned && JSON.parse(Buffer.from(claims, 'base64url').toString()).aud === origin;
}
