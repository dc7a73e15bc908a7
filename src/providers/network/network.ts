import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { connect, isIP, type LookupFunction, type Socket } from 'node:net';
import { SECOND_MS } from '../../domain/common/time.ts';
import { inDoubt, ProviderError, passingFailure, permanentFailure } from '../provider-error.ts';
import { allowedAddresses, type GuardOptions } from './address-guard.ts';
import { Deadline } from './deadline.ts';
import { textRecordsOf } from './text-records.ts';

export interface HttpRequest {
  readonly method: string;
  readonly url: URL;
  readonly headers?: http.OutgoingHttpHeaders;
  readonly body?: string | Buffer;
  readonly signal?: AbortSignal;
}

export interface HttpReply {
  readonly status: number;
  readonly headers: http.IncomingHttpHeaders;
  readonly text: string;
}

/** The only way out for adapters. Whatever it connects to has passed the address guard. */
export interface Network {
  /** How long one exchange may take, from the lookup to the last byte. */
  readonly timeoutMs: number;
  /** Resolves for every status, and follows no redirect. */
  request(request: HttpRequest): Promise<HttpReply>;
  /** A TCP connection that sends each write at once. It lasts until the caller or `close` ends it. */
  connect(host: string, port: number, signal?: AbortSignal): Promise<Socket>;
  /** Refuses a host that the guard would refuse, without connecting to it. */
  checkHost(host: string): Promise<void>;
  /** Asks DNS for a name's TXT records. */
  textRecords(name: string): Promise<string[]>;
  /** Ends every connection, also those that are kept open for reuse. */
  close(): void;
}

export interface NetworkOptions extends GuardOptions {
  readonly timeoutMs?: number;
  readonly replyBytesMax?: number;
  /** `BATON_DNS_SERVER`. */
  readonly dnsServer?: string;
}

// Shorter than servers keep an idle connection, so that a request rarely meets a closing one.
const IDLE_MS = 2 * SECOND_MS;

const shuttingDown = () => passingFailure('Baton is shutting down.');

export function createNetwork(options: NetworkOptions): Network {
  const { timeoutMs = 30 * SECOND_MS, replyBytesMax = 16 * 1024 * 1024 } = options;
  // Its own pools: a shared one could hand over a connection that no guard has seen.
  const httpAgent = new http.Agent({ keepAlive: true, timeout: IDLE_MS });
  const httpsAgent = new https.Agent({ keepAlive: true, timeout: IDLE_MS });
  const sockets = new Set<Socket>();
  let isClosed = false;

  /** Runs `work` against the host's checked addresses, within the time limit. */
  async function reach<T>(
    host: string,
    cancel: AbortSignal | undefined,
    work: (route: { lookup: LookupFunction; signal: AbortSignal }) => Promise<T>,
  ): Promise<T> {
    const limit = new Deadline(host, timeoutMs, cancel);
    const { signal } = limit;
    try {
      signal.throwIfAborted();
      const addresses = await limit.race(allowedAddresses(host, options));
      return await work({ lookup: pinnedLookup(addresses), signal });
    } catch (error) {
      throw signal.aborted ? signal.reason : connectionFailure(host, error);
    } finally {
      limit.release();
    }
  }

  return {
    timeoutMs,

    request({ url, method, headers, body, signal }) {
      let hasGoneOut = false;

      const exchange = reach(url.hostname, signal, async (route) => {
        const secure = url.protocol === 'https:';
        const agent = secure ? httpsAgent : httpAgent;
        const length = body === undefined ? {} : { 'content-length': Buffer.byteLength(body) };
        const allHeaders = { 'user-agent': 'Baton', ...headers, ...length };

        const response = await new Promise<http.IncomingMessage>((resolve, reject) => {
          (secure ? https : http)
            .request(url, { ...route, method, agent, headers: allHeaders }, resolve)
            .on('error', reject)
            .on('socket', (socket) => {
              const onReady = () => {
                hasGoneOut = true;
              };
              if (socket.connecting) socket.once(secure ? 'secureConnect' : 'connect', onReady);
              else onReady();
            })
            .end(body);
        });
        const text = await readText(response, replyBytesMax);
        return { status: response.statusCode ?? 0, headers: response.headers, text };
      });
      return exchange.catch((error: ProviderError) => {
        throw hasGoneOut ? inDoubt(error) : error;
      });
    },

    connect: (host, port, signal) =>
      reach(host, signal, async (route) => {
        if (isClosed) throw shuttingDown();
        const socket = connect({ ...route, host, port, noDelay: true });
        sockets.add(socket.once('close', () => sockets.delete(socket)));
        await once(socket, 'connect');
        return socket;
      }),

    checkHost: (host) => reach(host, undefined, async () => {}),

    textRecords: (name) => textRecordsOf(name, options.dnsServer),

    close() {
      httpAgent.destroy();
      httpsAgent.destroy();
      isClosed = true;
      // With an error, so that whoever still waits for the socket to connect hears of it.
      for (const socket of sockets) socket.destroy(socket.connecting ? shuttingDown() : undefined);
    },
  };
}

function pinnedLookup(addresses: readonly [string, ...string[]]): LookupFunction {
  const answers = addresses.map((address) => ({ address, family: isIP(address) }));
  return (_host, { all }, callback) =>
    process.nextTick(callback, null, all ? answers : addresses[0], isIP(addresses[0]));
}

async function readText(response: AsyncIterable<Buffer>, bytesMax: number): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response) {
    bytes += chunk.length;
    if (bytes > bytesMax) throw permanentFailure(`The reply is larger than ${bytesMax} bytes.`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString('utf8');
}

/** Keeps only the code: the text of a system error can quote a URL or a header. */
function connectionFailure(host: string, error: unknown): ProviderError {
  if (error instanceof ProviderError) return error;
  const code = error instanceof Error && 'code' in error ? error.code : 'unknown error';
  return passingFailure(`The connection to ${host} failed (${code}).`);
}
