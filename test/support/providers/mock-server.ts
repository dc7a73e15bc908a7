// A loopback HTTP server that records its calls and can be told to fail or hang.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';

export interface Call {
  method: string;
  path: string;
  query: Record<string, string>;
  headers: IncomingHttpHeaders;
  raw: Buffer;
  /** Parsed from JSON or a form. */
  body: any;
  /** Set once the call is answered. */
  status?: number;
}

export interface Reply {
  status: number;
  headers?: Record<string, string>;
  /** Text goes as it is, anything else as JSON. */
  body?: unknown;
}

export type Routes = Record<string, (call: Call, ...parameters: string[]) => Reply>;
export async function startMockServer(handle: (call: Call) => Reply | Promise<Reply>) {
  const calls: Call[] = [];
  const waiting = new Set<() => void>();
  let scripts: ((call: Call) => Reply | undefined)[] = [];
  let isLost = (_call: Call) => false;
  let hanging: PromiseWithRelease | undefined;

  const server = createServer(async (request, response) => {
    const raw = await buffer(request).catch(() => undefined);
    if (!raw) return;

    const { method = 'GET', headers } = request;
    const url = new URL(request.url ?? '/', 'http://mock');
    const query = Object.fromEntries(url.searchParams);
    const call: Call = {
      method,
      path: url.pathname,
      query,
      headers,
      raw,
      body: parse(headers, raw),
    };

    calls.push(call);
    const scripted = scripts.map((script) => script(call)).find(Boolean);
    for (const wake of waiting) wake();
    await hanging?.promise;

    const { status, headers: replyHeaders, body = '' } = scripted ?? (await handle(call));
    if (isLost(call)) return void response.destroy();
    call.status = status;
    response
      .writeHead(status, replyHeaders)
      .end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    calls,

    /** Answers the `nth` call from now with `reply`, and does not act on it. */
    failCall(nth: number, reply: Reply = { status: 500 }) {
      const total = calls.length + nth;
      scripts.push(() => (calls.length === total ? reply : undefined));
    },

    /** Fails every matching call until `recover`. */
    failWhen(matches: (call: Call) => boolean, reply: Reply = { status: 500 }) {
      scripts.push((call) => (matches(call) ? reply : undefined));
    },

    /** Acts on every matching call until `recover`, and drops the connection instead of answering. */
    loseAnswerWhen(matches: (call: Call) => boolean) {
      isLost = matches;
    },

    /** Holds every call until `recover`, and then acts on it, even if the caller has gone. */
    hang() {
      hanging ??= promiseWithRelease();
    },

    recover() {
      scripts = [];
      isLost = () => false;
      hanging?.release();
      hanging = undefined;
    },

    /** Resolves once this many calls have arrived in all. */
    async received(count: number) {
      while (calls.length < count) {
        const { promise, release } = promiseWithRelease();
        waiting.add(release);
        await promise;
        waiting.delete(release);
      }
    },

    async close() {
      if (!server.listening) return;
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

/** Runs the route whose key, such as `GET /lists/:id`, fits the call. */
export function route(routes: Routes, call: Call, prefix: string): Reply {
  for (const [key, handler] of Object.entries(routes)) {
    const pattern = key.replace(' ', ` ${prefix}`).replace(/:\w+/g, '([^/]+)');
    const match = new RegExp(`^${pattern}$`).exec(`${call.method} ${call.path}`);
    if (match) return handler(call, ...match.slice(1));
  }
  return { status: 404 };
}

export const ok = (body: unknown): Reply => ({ status: 200, body });

function parse(headers: IncomingHttpHeaders, raw: Buffer) {
  const type = headers['content-type'] ?? '';
  if (type.includes('json')) return JSON.parse(raw.toString());
  if (type.includes('urlencoded')) return Object.fromEntries(new URLSearchParams(raw.toString()));
  return undefined;
}

type PromiseWithRelease = ReturnType<typeof promiseWithRelease>;

function promiseWithRelease() {
  let release = () => {};
  const promise = new Promise<void>((resolve) => {
    release = resolve;
  });
  return { promise, release };
}
