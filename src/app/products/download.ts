// Streams a file over the guarded network, whose `request` is for replies that are small and text.
import { get, type IncomingMessage } from 'node:http';
import { isIP, type Socket } from 'node:net';
import { unescape as decodePercents } from 'node:querystring';
import { connect as secure } from 'node:tls';
import { MINUTE_MS } from '../../domain/common/time.ts';
import { Deadline } from '../../providers/network/deadline.ts';
import type { Network } from '../../providers/network/network.ts';
import { ProviderError, passingFailure, permanentFailure } from '../../providers/provider-error.ts';

/** Shops often write their feed as it is asked for. */
const DOWNLOAD_MS = 3 * MINUTE_MS;
const REDIRECTS_MAX = 5;
const REDIRECTS = [301, 302, 303, 307, 308];

/** Its failures name the host and no more, since the rest of the URL may be secret. */
export async function* download(
  network: Network,
  first: URL,
  cancel: AbortSignal,
): AsyncIterable<Buffer> {
  const { signal, release } = new Deadline(first.hostname, DOWNLOAD_MS, cancel);
  let [url, socket]: [URL, Socket?] = [first];
  try {
    for (let redirects = 0; ; redirects++) {
      socket = await open(network, url, signal);
      const reply = await ask(socket, url, url.origin === first.origin ? first : undefined, signal);
      const { statusCode: status = 0, headers } = reply;
      if (status === 200) return yield* reply;

      socket.destroy();
      if (!REDIRECTS.includes(status) || !headers.location) throw failureOf(url, status);
      if (redirects === REDIRECTS_MAX)
        throw permanentFailure(`${url.hostname} redirects too often.`);
      url = redirected(url, headers.location);
    }
  } catch (error) {
    if (signal.aborted) throw signal.reason;
    if (error instanceof ProviderError) throw error;
    const code = error instanceof Error && 'code' in error ? error.code : 'unknown error';
    throw passingFailure(`The download from ${url.hostname} failed (${code}).`);
  } finally {
    socket?.destroy();
    release();
  }
}

async function open(network: Network, url: URL, signal: AbortSignal): Promise<Socket> {
  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  const isSecure = url.protocol === 'https:';
  const socket = await network.connect(host, Number(url.port) || (isSecure ? 443 : 80), signal);
  return isSecure ? secure({ socket, host, servername: isIP(host) ? undefined : host }) : socket;
}

/** `login` is a URL whose user name and password this host may have. */
function ask(socket: Socket, url: URL, login: URL | undefined, signal: AbortSignal) {
  const { username, password } = login ?? {};
  const request = {
    createConnection: () => socket,
    path: url.pathname + url.search,
    auth: username || password ? decodePercents(`${username}:${password}`) : undefined,
    // A packed reply is known by its content, like any other file.
    headers: { host: url.host, 'user-agent': 'Baton', 'accept-encoding': 'gzip' },
    signal,
  };
  return new Promise<IncomingMessage>((resolve, reject) => {
    get(request, resolve).on('error', reject);
  });
}

function redirected(from: URL, location: string): URL {
  const to = URL.parse(location, from.href);
  if (to && (to.protocol === 'https:' || to.protocol === from.protocol)) return to;
  throw permanentFailure(`${from.hostname} redirects to an address that is not https.`);
}

function failureOf({ hostname }: URL, status: number): ProviderError {
  const hint = status === 401 || status === 403 ? " Check the URL's password or token." : '';
  const fail = status === 429 || status >= 500 ? passingFailure : permanentFailure;
  return fail(`${hostname} answered with the status ${status}.${hint}`);
}
