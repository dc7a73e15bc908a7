import { randomBytes, type ScryptOptions, scrypt, timingSafeEqual } from 'node:crypto';
import { badInput, Refusal } from '../../domain/common/refusal.ts';
import { Turns } from '../turns.ts';

/** OWASP's least cost for scrypt. One hash takes 128 MiB. */
const COST = { N: 2 ** 17, r: 8, p: 1 };
const MEMORY_MAX = 256 * 1024 * 1024;
const HASH_BYTES = 32;
const SALT_BYTES = 16;
const LENGTH = { min: 12, max: 256 };
const WAITING_MAX = 20;

const turns = new Turns();
let waiting = 0;

/** One at a time, since the log's writes need the same few threads. */
async function derive(password: string, salt: Buffer, cost: ScryptOptions): Promise<Buffer> {
  if (waiting >= WAITING_MAX) {
    throw new Refusal('Too many people are signing in. Try again in a moment.', {
      code: 'OVERLOADED',
      retryAfterSeconds: 5,
    });
  }
  const hash = () =>
    new Promise<Buffer>((resolve, reject) => {
      const options = { ...cost, maxmem: MEMORY_MAX };
      scrypt(password.normalize('NFKC'), salt, HASH_BYTES, options, (error, key) =>
        error ? reject(error) : resolve(key),
      );
    });

  waiting += 1;
  try {
    return await turns.take('hash', hash);
  } finally {
    waiting -= 1;
  }
}

function checkStrength(password: string, email: string): void {
  const { length } = [...password];
  if (length < LENGTH.min || length > LENGTH.max) {
    throw badInput('password', `A password has ${LENGTH.min} to ${LENGTH.max} characters.`);
  }
  if (new Set(password).size < 5 || password.toLowerCase().includes(email)) {
    throw badInput(
      'password',
      'This password is too easy to guess. A few unrelated words make a good one.',
    );
  }
}

/** The hash names its cost, so that a later release can raise it. */
export async function hashPassword(password: string, email: string): Promise<string> {
  checkStrength(password, email);
  const salt = randomBytes(SALT_BYTES);
  const hash = await derive(password, salt, COST);
  return ['scrypt', COST.N, COST.r, COST.p, salt.toString('hex'), hash.toString('hex')].join('$');
}

/** It takes as long without a hash, so the time does not tell who is a user. */
export async function isPassword(password: string, stored: string | null | undefined) {
  const [, N = COST.N, r = COST.r, p = COST.p, salt = '', hash] = stored?.split('$') ?? [];
  const cost = { N: Number(N), r: Number(r), p: Number(p) };
  const given = await derive(password, Buffer.from(salt, 'hex'), cost);
  return hash !== undefined && timingSafeEqual(given, Buffer.from(hash, 'hex'));
}
