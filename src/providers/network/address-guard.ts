import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { passingFailure, permanentFailure } from '../provider-error.ts';

export type Resolver = (host: string) => Promise<readonly string[]>;

export interface GuardOptions {
  /** `BATON_ALLOW_PRIVATE_URLS`. */
  readonly allowPrivate: boolean;
  /** The system's resolver unless given. */
  readonly resolve?: Resolver;
}

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

/** Only ordinary unicast passes, so every special range is refused without being listed here. */
export function isPublicAddress(address: string): boolean {
  if (isIP(address) === 0 || !ipaddr.isValid(address)) return false;

  const parsed = ipaddr.process(address);
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(GLOBAL_IPV6));
}

/** Connect to these addresses, never to the name: a second lookup could answer differently. */
export async function allowedAddresses(
  host: string,
  { allowPrivate, resolve = systemResolver }: GuardOptions,
): Promise<[string, ...string[]]> {
  const name = host.replace(/^\[(.*)\]$/, '$1');
  const addresses = isIP(name) ? [name] : await resolve(name).catch(() => []);

  const [first, ...others] = addresses;
  if (first === undefined) throw passingFailure(`The host ${name} could not be found.`);

  if (!allowPrivate && !addresses.every(isPublicAddress)) {
    throw permanentFailure(
      `${name} is a loopback, private or link-local address. Set BATON_ALLOW_PRIVATE_URLS=1 to allow it.`,
    );
  }
  return [first, ...others];
}

async function systemResolver(host: string): Promise<string[]> {
  const answers = await lookup(host, { all: true });
  return answers.map(({ address }) => address);
}
