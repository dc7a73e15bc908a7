import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Basics, Uses } from '../services.ts';
import { callerOfKey } from './keys.ts';
import type { Caller } from './permissions.ts';

type Deps = Basics & Uses<'hashKey'>;

export const SESSION_SECONDS = 7 * 24 * 60 * 60;

function signed(app: Deps, claim: string): string {
  const signature = createHmac('sha256', app.hashKey).update(`session:${claim}`);
  return `${claim}.${signature.digest('base64url')}`;
}

/** Trades a key for a token that every node accepts. It names the key, and holds no secret. */
export function startSession(app: Deps, caller: Caller): string {
  app.authorize(caller, 'read');

  const endsAt = app.clock.now() + SESSION_SECONDS * 1000;
  return signed(app, `${caller.keyId}.${endsAt}`);
}

/** Nobody, if the token is forged or has run out, or its key has been revoked. */
export function callerOfSession(app: Deps, token: string): Caller | undefined {
  const [keyId = '', endsAt] = token.split('.');
  const given = Buffer.from(token);
  const genuine = Buffer.from(signed(app, `${keyId}.${endsAt}`));
  if (given.length !== genuine.length || !timingSafeEqual(given, genuine)) return undefined;

  const key = app.catalog.keys.get(keyId);
  if (key?.revokedAt !== null || Number(endsAt) <= app.clock.now()) return undefined;
  return callerOfKey(key);
}
