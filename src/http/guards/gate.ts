import { hash } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import ipaddr from 'ipaddr.js';
import { LRUCache } from 'lru-cache';
import { authenticate } from '../../app/access/keys.ts';
import { type Caller, isPublic } from '../../app/access/permissions.ts';
import type { App } from '../../app/app.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { Allowance } from './allowance.ts';

declare module 'fastify' {
  interface FastifyInstance {
    readonly gate: Gate;
  }
}

const ADDRESSES_MAX = 50_000;
const UNGUESSABLE_KEY_LENGTH = 32;

const TOO_MANY = {
  publicRequestsPerMinute: 'Too many requests have come from this address.',
  failedSignInsPerMinute: 'Too many wrong keys have come from this address.',
};
type Rate = keyof typeof TOO_MANY;

/** Checks keys, and holds each address to the rates of public requests and of wrong keys. */
export class Gate {
  private readonly allowances = {
    publicRequestsPerMinute: new LRUCache<string, Allowance>({ max: ADDRESSES_MAX }),
    failedSignInsPerMinute: new LRUCache<string, Allowance>({ max: ADDRESSES_MAX }),
  };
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

  /** The address's allowance, which has one to spend. */
  private check(limit: Rate, request: FastifyRequest): Allowance {
    const address = networkOf(request.ip);
    let allowance = this.allowances[limit].get(address);
    if (!allowance) {
      allowance = new Allowance(this.app.limits[limit], this.app.clock);
      this.allowances[limit].set(address, allowance);
    }

    const retryAfterSeconds = allowance.waitSeconds();
    if (retryAfterSeconds === 0) return allowance;
    this.warnOfProxy(request);
    throw new Refusal(`${TOO_MANY[limit]} Try again in ${retryAfterSeconds} s.`, {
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

/** One IPv6 customer has a whole /64. A header may hold anything, and a closed socket nothing. */
export function networkOf(ip: string | undefined = ''): string {
  if (ip.length <= '255.255.255.255'.length && !ip.includes(':')) return ip;
  // Some proxies add the client's port.
  const bare = ip.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
  if (!ipaddr.isValid(bare)) return 'unknown';

  const address = ipaddr.process(bare);
  return address instanceof ipaddr.IPv6 ? address.parts.slice(0, 4).join(':') : address.toString();
}
