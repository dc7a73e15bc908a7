import { boundedText, required } from '../catalog/input.ts';
import { badInput } from '../common/refusal.ts';

const URL_LENGTH_MAX = 2_000;
const SSL_MODES = ['verify-full', 'require', 'disable'] as const;
const THIS_MACHINE = ['localhost', '127.0.0.1', '::1'];
/** Others can name a file or another host, so none is handed to the driver. */
const PARAMETERS = ['sslmode', 'channel_binding'];

export interface DatabaseAddress {
  readonly host: string;
  readonly port: number;
  readonly user: string;
  readonly password: string;
  readonly database: string;
  readonly sslMode: (typeof SSL_MODES)[number];
}

/** No refusal quotes the URL, which holds a password. */
export function parseDatabaseUrl(input: string | null | undefined): DatabaseAddress {
  const url = URL.parse(required('url', boundedText('url', input, URL_LENGTH_MAX)));
  if (!url || !/^postgres(ql)?:$/.test(url.protocol) || !url.hostname || !url.username) {
    throw badInput('url', 'The URL must look like postgres://user:password@host:5432/database.');
  }
  if ([...url.searchParams.keys()].some((name) => !PARAMETERS.includes(name))) {
    throw badInput('url', `The URL takes no parameters but ${PARAMETERS.join(' and ')}.`);
  }

  const host = url.hostname.replace(/^\[(.*)\]$/, '$1').toLowerCase();
  const usual = THIS_MACHINE.includes(host) ? 'disable' : 'verify-full';
  const sslMode = SSL_MODES.find((mode) => mode === (url.searchParams.get('sslmode') ?? usual));
  if (!sslMode) throw badInput('url', `The URL's sslmode must be one of ${SSL_MODES.join(', ')}.`);

  const user = decoded(url.username);
  return {
    host,
    port: Number(url.port) || 5432,
    user,
    password: decoded(url.password),
    database: decoded(url.pathname.slice(1)) || user,
    sslMode,
  };
}

function decoded(part: string): string {
  try {
    if (!part.includes('%00')) return decodeURIComponent(part);
  } catch {
    // It is refused below.
  }
  throw badInput('url', 'The URL has a "%" that cannot be read. Write a percent sign as %25.');
}
