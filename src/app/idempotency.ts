import { createHmac } from 'node:crypto';
import { badInput, conflict } from '../domain/common/refusal.ts';
import type { IdempotencyStamp } from '../store/event-store.ts';
import type { Caller } from './access/permissions.ts';

const FIELD = 'Idempotency-Key';
const KEY_LENGTH_MAX = 255;

export function checkIdempotencyKey(key: string, field = FIELD): void {
  if (key !== '' && key.length <= KEY_LENGTH_MAX) return;
  throw badInput(field, `An idempotency key has 1 to ${KEY_LENGTH_MAX} characters.`);
}

/** Keyed hashes, since a request can hold credentials. One API key cannot meet another's stamps. */
export function stampOf(hashKey: Buffer, caller: Caller): IdempotencyStamp | undefined {
  if (!caller.idempotency) return undefined;
  const { key, part, request } = caller.idempotency;
  checkIdempotencyKey(key);

  const hash = (...values: unknown[]) =>
    createHmac('sha256', hashKey).update(JSON.stringify(values)).digest('hex').slice(0, 32);
  return {
    key: hash('idempotency', caller.keyId ?? caller.userId, key, part),
    request: hash('request', request),
  };
}

/** `first` is the stamp that was logged under the same key. */
export function checkIsRepeat(
  stamp: IdempotencyStamp,
  first: Pick<IdempotencyStamp, 'request'> | undefined,
): void {
  if (first?.request === stamp.request) return;
  throw conflict('This idempotency key was already used for a different request.', FIELD);
}

export function alreadyDone(but: string) {
  return conflict(`This request was already carried out, but ${but}.`, FIELD);
}
