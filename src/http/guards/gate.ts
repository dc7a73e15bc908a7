import { hash } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import ipaddr from 'ipaddr.js';
import { LRUCache } from 'lru-cache';
import { authenticate } from '../../app/access/keys.ts';
import { type Caller, isPublic } from '../../app/access/permissions.ts';
import type { App } from '../../app/app.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { HOUR_MS, MINUTE_MS } from '../../domain/common/time.ts';
import { Allowance } from './allowance.ts';

declare module 'fastify' {
  interface FastifyInstance {
    readonly gate: Gate;
  }
}

const ADDRESSES_MAX = 50_000;
const UNGUESSABLE_KEY_LENGTH = 32;

const RATES = {
  publicRequestsPerMinute: [MINUTE_MS, 'Too many requests have come from this address.'],
  failedSignInsPerMinute: [
    MINUTE_MS,
    'Too many wrong keys or passwords have come from this address.',
  ],
  wrongPasswordsPerHour: [HOUR_MS, 'Too many wrong passwords have been tried for this user.'],
  resetMailsPerHour: [HOUR_MS, 'Too many links have been asked for this user.'],
} as const;
type Rate = keyof typeof RATES;

/** Checks keys, and holds each address and each user to the rates of requests and of wrong guesses. */
export class Gate {
  private readonly allowances = new Map<Rate, LRUCache<string, Allowance>>();
  private readonly wrongKeys = new LRUCache<string, true>({ max: ADDRESSES_MAX });
  private hasWarnedOfProxy = false;

  constructor(private readonly app: App) {}

  /** The owner of a key. Each call with a public key counts as a public request. */
  identify(request: FastifyRequest, key: string | undefined): Caller {
    if (!key) return authenticate(this.app, key);

    const caller = this.ownerOf(request, key);
    if (isPublic(caller)) this.admitPublic(request);
    // Guessing would go on if a right guess got in. Others at that address keep their long keys.
    else if (key.length < UNGUESSABLE_KEY_LENGTH) this.check('failedSignInsPerMinute', request);
    return caller;
  }

  admitPublic(request: FastifyRequest): void {
    this.check('publicRequestsPerMinute', request).spend();
  }

  private ownerOf(request: FastifyRequest, key: string): Caller {
    try {
      return authenticate(this.app, key);
    } catch (error) {
      const allowance = this.check('failedSignInsPerMinute', request);
      // A program that keeps sending a revoked key is not guessing.
      const digest = hash('sha256', key, 'base64');
      if (!this.wrongKeys.has(digest)) allowance.spend();
      this.wrongKeys.set(digest, true);
      throw error;
    }
  }

  /** The try is counted before it is made, so that many at once get no further than one by one. */
  async tryPassword<T>(
    request: FastifyRequest,
    email: string,
    attempt: () => Promise<T>,
  ): Promise<T> {
    const allowances = [
      this.check('failedSignInsPerMinute', request),
      this.check('wrongPasswordsPerHour', request, digestOf(email)),
    ];
    for (const each of allowances) each.spend();
    const result = await attempt();
    for (const each of allowances) each.refund();
    return result;
  }

  /** Whoever has just set their password is not kept out by others' guesses at the old one. */
  forgetTries(email: string): void {
    this.allowances.get('wrongPasswordsPerHour')?.delete(digestOf(email));
  }

  admitReset(request: FastifyRequest, email: string): void {
    this.check('failedSignInsPerMinute', request).spend();
    this.check('resetMailsPerHour', request, digestOf(email)).spend();
  }

  /** The allowance of the request's address, or of another holder, which has one to spend. */
  private check(limit: Rate, request: FastifyRequest, holder = networkOf(request.ip)): Allowance {
    const [periodMs, tooMany] = RATES[limit];
    const holders = this.allowances.get(limit) ?? new LRUCache({ max: ADDRESSES_MAX });
    this.allowances.set(limit, holders);
    let allowance = holders.get(holder);
    if (!allowance) {
      allowance = new Allowance(this.app.limits[limit], this.app.clock, periodMs);
      holders.set(holder, allowance);
    }

    const retryAfterSeconds = allowance.waitSeconds();
    if (retryAfterSeconds === 0) return allowance;
    this.warnOfProxy(request);
    throw new Refusal(`${tooMany} Try again in ${retryAfterSeconds} s.`, {
      code: 'OVERLOADED',
      limit,
      retryAfterSeconds,
    });
  }

  private warnOfProxy({ headers, ips = [] }: FastifyRequest): void {
    if (this.hasWarnedOfProxy || !headers['x-forwarded-for'] || ips.length > 1) return;
    this.hasWarnedOfProxy = true;
    this.app.logger.warn(
      'A rate limit refused a forwarded request. Everyone behind a proxy shares its limit, ' +
        'unless BATON_TRUSTED_PROXIES names it.',
    );
  }
}

const digestOf = (email: string) => hash('sha256', email.trim().toLowerCase(), 'base64');

/** One IPv6 customer has a whole /64. A header may hold anything, and a closed socket nothing. */
export function networkOf(ip: string | undefined = ''): string {
  if (ip.length <= '255.255.255.255'.length && !ip.includes(':')) return ip;
  // Some proxies add the client's port.
  const bare = ip.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  if (!ipaddr.isValid(bare)) return 'unknown';

  const address = ipaddr.process(bare);
  return address instanceof ipaddr.IPv6 ? address.parts.slice(0, 4).join(':') : address.toString();
}
