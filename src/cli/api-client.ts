import { setTimeout } from 'node:timers/promises';
import { z } from 'zod';
import { badInput, Refusal } from '../domain/common/refusal.ts';
import { MINUTE_MS, SECOND_MS } from '../domain/common/time.ts';

export const DEFAULT_URL = 'http://127.0.0.1:4000';

export interface ApiSettings {
  readonly url: string;
  readonly key: string | undefined;
  /** Waits before the next try. */
  readonly pause?: (ms: number, reason: string) => Promise<void>;
}

const ATTEMPTS_MAX = 10;
const PAUSE_MAX_MS = 30 * SECOND_MS;
const TIMEOUT_MS = 5 * MINUTE_MS;
const BUSY_STATUSES = [429, 502, 503, 504];
const BUSY_CODES = ['OVERLOADED', 'UNAVAILABLE'];

const Reply = z.object({
  data: z.unknown().optional(),
  errors: z
    .array(
      z.object({
        message: z.string(),
        extensions: z
          .object({ code: z.string().optional(), retryAfterSeconds: z.number().optional() })
          .optional(),
      }),
    )
    .optional(),
});

type Attempt = { data: unknown } | { busy: string; retryAfterSeconds?: number };

/** The command line's way to a running server. It retries, so send only what is safe to repeat. */
export class ApiClient {
  private readonly endpoint: URL;
  private hasAnswered = false;

  constructor(private readonly settings: ApiSettings) {
    const { url, key } = settings;
    if (!/^https?:\/\/[^@]+$/.test(url) || !URL.canParse(url)) {
      throw badInput('url', `--url or BATON_URL must be an address such as ${DEFAULT_URL}.`);
    }
    if (!key || !/^[ -~]+$/.test(key)) {
      const message = 'Set BATON_ADMIN_KEY to an admin key. The server prints one at first start.';
      throw new Refusal(message, { code: 'UNAUTHENTICATED' });
    }
    this.endpoint = new URL(url.replace(/\/*(graphql\/?)?$/, '/graphql'));
  }

  async request<T>(query: string, variables: object, shape: z.ZodType<T>): Promise<T> {
    const body = JSON.stringify({ query, variables });
    const pause = this.settings.pause ?? ((ms: number) => setTimeout(ms));

    for (let attempt = 1; ; attempt++) {
      const result = await this.attempt(body);
      if ('data' in result) return shape.parse(result.data);
      if (attempt === ATTEMPTS_MAX) {
        throw unavailable(`Gave up after ${ATTEMPTS_MAX} tries. ${result.busy}`);
      }

      const seconds = result.retryAfterSeconds || 2 ** (attempt - 2);
      await pause(Math.min(seconds * SECOND_MS, PAUSE_MAX_MS), result.busy);
    }
  }

  /** Nothing, if the server has no such file. */
  async download(route: string): Promise<Uint8Array | undefined> {
    const response = await this.fetchFile(route, {});
    if (response.status === 404) return undefined;
    if (response.ok) return new Uint8Array(await response.arrayBuffer());
    throw unavailable(`The server did not give ${route} (HTTP ${response.status}).`);
  }

  async upload(route: string, body: Buffer): Promise<void> {
    const response = await this.fetchFile(route, { method: 'POST', body: new Uint8Array(body) });
    if (!response.ok) throw unavailable(`The server refused ${route}: ${await response.text()}`);
  }

  private fetchFile(route: string, request: RequestInit): Promise<Response> {
    return fetch(new URL(`.${route}`, this.endpoint), {
      ...request,
      headers: { authorization: `Bearer ${this.settings.key}` },
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch((error) => {
      throw unavailable(`Cannot reach a server at ${this.settings.url} (${causeOf(error)}).`);
    });
  }

  private async attempt(body: string): Promise<Attempt> {
    let response: Response;
    let text: string;

    try {
      response = await fetch(this.endpoint, {
        method: 'POST',
        headers: {
          authorization: `Bearer ${this.settings.key}`,
          'content-type': 'application/json',
        },
        body,
        redirect: 'manual',
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      text = await response.text();
    } catch (error) {
      const problem = `Cannot reach a server at ${this.settings.url} (${causeOf(error)}).`;
      // One that has answered before is probably restarting.
      if (this.hasAnswered) return { busy: problem };
      throw unavailable(`${problem} Start one with "baton serve", or set BATON_URL.`);
    }

    this.hasAnswered = true;
    return this.interpret(response, text);
  }

  private interpret({ status, headers }: Response, text: string): Attempt {
    const { data, errors: [error] = [] } = parseReply(text);
    const { code = '', retryAfterSeconds } = error?.extensions ?? {};

    if (BUSY_STATUSES.includes(status) || BUSY_CODES.includes(code)) {
      return {
        busy: error?.message ?? `The server is busy (HTTP ${status}).`,
        retryAfterSeconds: retryAfterSeconds ?? Number(headers.get('retry-after')),
      };
    }
    if (status === 401 || code === 'UNAUTHENTICATED') {
      const message = `The server at ${this.settings.url} does not accept the key in BATON_ADMIN_KEY.`;
      throw new Refusal(message, { code: 'UNAUTHENTICATED' });
    }
    if (code === 'FORBIDDEN') {
      throw new Refusal(`The key in BATON_ADMIN_KEY may not do this. ${error?.message}`, { code });
    }
    if (error) throw badInput('request', `The server refused: ${error.message}`);
    if (data) return { data };

    const moved = headers.has('location') ? `, pointing to ${headers.get('location')}` : '';
    throw unavailable(`${this.endpoint} did not answer as Baton does (HTTP ${status}${moved}).`);
  }
}

function parseReply(text: string): z.infer<typeof Reply> {
  try {
    return Reply.parse(JSON.parse(text));
  } catch {
    return {};
  }
}

function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error.cause) return causeOf(error.cause);
  return 'code' in error && typeof error.code === 'string' ? error.code : error.message;
}

function unavailable(message: string): Refusal {
  return new Refusal(message, { code: 'UNAVAILABLE' });
}
