import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { DEFAULT_LIMITS, type Limits } from '../domain/common/limits.ts';
import { badInput } from '../domain/common/refusal.ts';

export type Env = Readonly<Record<string, string | undefined>>;

/** What a process is told through `BATON_*` variables. Flags are laid over those first. */
export interface ProcessSettings {
  readonly host: string;
  readonly port: number;
  readonly dataDir: string;
  readonly demo: boolean;
  readonly storeUrl?: string;
  readonly redisUrl?: string;
  readonly runsJobs: boolean;
  readonly workerHealth: boolean;
  /** With no final slash. */
  readonly publicUrl?: string;
  readonly allowPrivateUrls: boolean;
  readonly dnsServer?: string;
  readonly exportDir?: string;
  readonly trustedProxies?: string[] | true;
  readonly geoIpFile?: string;
  readonly secret?: string;
  readonly adminKey?: string;
  readonly identitySecret?: string;
  readonly writeKey?: string;
  readonly logLevel: string;
  readonly limits: Limits;
}

const KEY_LENGTH_MIN = 16;
const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'];
const SWITCH_VALUES = new Map([
  ['1', true],
  ['true', true],
  ['0', false],
  ['false', false],
]);

export function readSettings(env: Env): ProcessSettings {
  const settings = {
    host: text(env, 'BATON_HOST') ?? '127.0.0.1',
    port: wholeNumber(env, 'BATON_PORT', 0, 65_535) ?? 4_000,
    dataDir: text(env, 'BATON_DATA') ?? 'data',
    demo: isOn(env, 'BATON_DEMO'),
    storeUrl: text(env, 'BATON_STORE_URL'),
    redisUrl: url(env, 'BATON_REDIS_URL', ['redis', 'rediss']),
    runsJobs: !isOn(env, 'BATON_API_ONLY'),
    workerHealth: isOn(env, 'BATON_WORKER_HEALTH'),
    publicUrl: url(env, 'BATON_PUBLIC_URL', ['http', 'https'])?.replace(/\/+$/, ''),
    allowPrivateUrls: isOn(env, 'BATON_ALLOW_PRIVATE_URLS'),
    dnsServer: serverAddress(env, 'BATON_DNS_SERVER'),
    exportDir: text(env, 'BATON_EXPORT_DIR'),
    trustedProxies: addresses(env, 'BATON_TRUSTED_PROXIES'),
    geoIpFile: text(env, 'BATON_GEOIP_FILE'),
    secret: text(env, 'BATON_SECRET'),
    adminKey: secretKey(env, 'BATON_ADMIN_KEY'),
    identitySecret: secretKey(env, 'BATON_IDENTITY_SECRET'),
    writeKey: text(env, 'BATON_WRITE_KEY'),
    logLevel: choice(env, 'BATON_LOG_LEVEL', LOG_LEVELS) ?? 'info',
    limits: readLimits(env),
  };

  if (settings.adminKey !== undefined && settings.adminKey === settings.writeKey) {
    throw badInput('BATON_WRITE_KEY', 'BATON_WRITE_KEY is public, so it may not be the admin key.');
  }
  if (!settings.runsJobs && !(settings.redisUrl && settings.storeUrl)) {
    throw badInput(
      'BATON_API_ONLY',
      'BATON_API_ONLY leaves jobs to "baton worker", so it needs BATON_REDIS_URL and BATON_STORE_URL.',
    );
  }
  return settings;
}

function serverAddress(env: Env, variable: string): string | undefined {
  const value = text(env, variable);
  if (value === undefined || isIP(value) !== 0) return value;

  const [, v4, v6, port] = /^(?:([\d.]+)|\[(.+)\]):(\d+)$/.exec(value) ?? [];
  if (isIP(v4 ?? v6 ?? '') !== 0 && Number(port) >= 1 && Number(port) <= 65_535) return value;
  throw badInput(variable, `${variable} must be an IP address, with or without a port.`);
}

function readLimits(env: Env): Limits {
  const entries = Object.entries(DEFAULT_LIMITS).map(([name, standard]) => {
    const variable = `BATON_LIMIT_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
    return [name, wholeNumber(env, variable, 1, Number.MAX_SAFE_INTEGER) ?? standard];
  });
  return Object.fromEntries(entries);
}

/** A variable that is set to nothing counts as unset. */
function text(env: Env, name: string): string | undefined {
  return env[name]?.trim() || undefined;
}

function secretKey(env: Env, name: string): string | undefined {
  const value = text(env, name);
  if (value === undefined || value.length >= KEY_LENGTH_MIN) return value;
  throw badInput(
    name,
    `${name} must have at least ${KEY_LENGTH_MIN} characters. "openssl rand -hex 20" makes a good one.`,
  );
}

/** The refusal does not quote the value, which may hold a password. */
function url(env: Env, name: string, schemes: readonly string[]): string | undefined {
  const value = text(env, name);
  const starts = schemes.map((scheme) => `${scheme}://`);
  if (value === undefined) return undefined;
  if (URL.canParse(value) && starts.some((start) => value.startsWith(start))) return value;
  throw badInput(name, `${name} must be a URL that starts with ${starts.join(' or ')}.`);
}

function addresses(env: Env, name: string): string[] | true | undefined {
  const list = text(env, name)?.split(/\s*,\s*/);
  if (list?.includes('all')) return true;

  const isRange = (each: string) => ipaddr.isValidCIDR(each) && !each.endsWith('/0');
  const stray = list?.find((each) => !ipaddr.isValid(each) && !isRange(each));
  if (stray === undefined) return list;
  throw badInput(
    name,
    `${name} takes addresses, ranges such as 10.0.0.0/8, or all, not "${stray}".`,
  );
}

function choice(env: Env, name: string, choices: readonly string[]): string | undefined {
  const value = text(env, name)?.toLowerCase();
  if (value === undefined || choices.includes(value)) return value;
  throw badInput(name, `${name} must be one of ${choices.join(', ')}, not "${value}".`);
}

function isOn(env: Env, name: string): boolean {
  return SWITCH_VALUES.get(choice(env, name, [...SWITCH_VALUES.keys()]) ?? '') ?? false;
}

function wholeNumber(env: Env, name: string, least: number, most: number): number | undefined {
  const value = text(env, name);
  if (value === undefined) return undefined;

  const number = Number(value);
  if (Number.isInteger(number) && number >= least && number <= most) return number;
  throw badInput(name, `${name} must be a whole number from ${least} to ${most}, not "${value}".`);
}
