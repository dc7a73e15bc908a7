import type { OutgoingHttpHeaders } from 'node:http';
import type { ZodType } from 'zod';
import type { ProviderContext } from '../provider.ts';
import { type FailureFacts, ProviderError, passingFailure } from '../provider-error.ts';
import { redact } from '../redact.ts';
import type { HttpReply, HttpRequest } from './network.ts';
import { httpFacts, parseJson, succeeded } from './replies.ts';

type Parameters = Readonly<Record<string, string | number | undefined>>;

/** How one provider's REST API differs from the next. */
export interface ApiDialect {
  readonly name: string;
  readonly baseUrl: string;
  /** Added to `baseUrl`, unless that already ends in a version. */
  readonly version?: string;
  readonly headers?: Readonly<Record<string, string>>;
  /** The headers that sign one request. */
  readonly sign?: (request: HttpRequest) => OutgoingHttpHeaders;
  readonly query?: Parameters;
  readonly secrets: readonly (string | undefined)[];
  /** The provider's words for a failure, and where it departs from plain HTTP. */
  readonly explain: (reply: HttpReply) => { readonly words?: string } & Partial<FailureFacts>;
}

export interface ApiRequest {
  readonly method?: 'POST' | 'PUT' | 'DELETE';
  readonly path: string;
  readonly query?: Parameters;
  readonly json?: object;
  readonly form?: Parameters;
  /** Failing statuses that the caller reads for itself. */
  readonly tolerate?: readonly number[];
}

export class Api {
  constructor(
    private readonly context: ProviderContext,
    private readonly dialect: ApiDialect,
  ) {}

  async call(request: ApiRequest): Promise<HttpReply> {
    const { body, headers } = encodeBody(request);
    const unsigned = {
      method: request.method ?? 'GET',
      url: this.urlOf(request),
      headers: { accept: 'application/json', ...headers, ...this.dialect.headers },
      body,
    };
    const reply = await this.context.network.request({
      ...unsigned,
      headers: { ...unsigned.headers, ...this.dialect.sign?.(unsigned) },
      signal: this.context.signal,
    });

    if (succeeded(reply) || request.tolerate?.includes(reply.status)) return reply;
    throw this.failure(reply);
  }

  async read<T>(schema: ZodType<T>, request: ApiRequest): Promise<T> {
    return this.parse(schema, await this.call(request));
  }

  /** As `read`, but a 404 gives `undefined`. */
  async find<T>(schema: ZodType<T>, request: ApiRequest): Promise<T | undefined> {
    const reply = await this.call({ ...request, tolerate: [404] });
    return succeeded(reply) ? this.parse(schema, reply) : undefined;
  }

  /** An empty or garbled reply is never taken for success. */
  parse<T>(schema: ZodType<T>, reply: HttpReply): T {
    const value = parseJson(schema, reply.text);
    if (value !== undefined) return value;
    throw passingFailure(`${this.dialect.name} answered ${reply.status} with an unreadable body.`);
  }

  failure(reply: HttpReply): ProviderError {
    const usual = httpFacts(reply, this.context.now());
    const own = this.dialect.explain(reply);
    const words = own.words ? `: ${this.redact(own.words)}` : '.';
    const ofMessage = own.ofMessage ?? (reply.status === 400 || reply.status === 413);
    const codes = 'codes' in own ? own.codes : `${reply.status}`;

    return new ProviderError(`${this.dialect.name} answered ${reply.status}${words}`, {
      ...usual,
      retryable: own.retryable ?? usual.retryable,
      retryAfterMs: own.retryAfterMs ?? usual.retryAfterMs,
      ofMessage,
      codes: ofMessage ? codes : undefined,
    });
  }

  redact(words: string): string {
    return redact(words, this.dialect.secrets);
  }

  private urlOf({ path, query }: ApiRequest): URL {
    const base = this.dialect.baseUrl.replace(/\/+$/, '');
    const { version } = this.dialect;
    const isWhole = !version || /\/(v\d+|v?\d+\.\d+)$/.test(base);

    const url = new URL(isWhole ? base + path : `${base}/${version}${path}`);
    url.search = encodeParameters({ ...query, ...this.dialect.query });
    return url;
  }
}

/** Follows page tokens to the end, and fails on a provider that goes round in a circle. */
export async function* throughPages<Item>(
  fetchPage: (token?: string) => Promise<{ items: readonly Item[]; next?: string | null }>,
): AsyncGenerator<Item> {
  const seen = new Set<string>();
  let token: string | undefined;
  do {
    const { items, next } = await fetchPage(token);
    yield* items;

    token = next ?? undefined;
    if (token && seen.has(token)) throw passingFailure('The provider gave the same page twice.');
    if (token) seen.add(token);
  } while (token);
}

function encodeBody({ json, form }: ApiRequest) {
  if (json) return { body: JSON.stringify(json), headers: { 'content-type': 'application/json' } };
  if (!form) return {};
  const headers = { 'content-type': 'application/x-www-form-urlencoded' };
  return { body: encodeParameters(form), headers };
}

function encodeParameters(parameters: Parameters): string {
  const encoded = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) {
    if (value !== undefined) encoded.set(name, String(value));
  }
  return encoded.toString();
}
