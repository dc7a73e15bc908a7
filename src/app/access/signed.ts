import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Uses } from '../services.ts';

type Purpose = 'session' | 'password-link';

/** A token that every node accepts, for one purpose. No part may hold a dot. */
export function sign(app: Uses<'hashKey'>, purpose: Purpose, parts: readonly (string | number)[]) {
  const claim = parts.join('.');
  const signature = createHmac('sha256', app.hashKey).update(`${purpose}:${claim}`);
  return `${claim}.${signature.digest('base64url')}`;
}

/** None, if the token is forged. */
export function signedParts(app: Uses<'hashKey'>, purpose: Purpose, token: string): string[] {
  const parts = token.split('.').slice(0, -1);
  const given = Buffer.from(token);
  const genuine = Buffer.from(sign(app, purpose, parts));
  return given.length === genuine.length && timingSafeEqual(given, genuine) ? parts : [];
}
