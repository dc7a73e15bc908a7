const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 30_000;
const PASSING_STATUSES = [408, 429];

export class BatonError extends Error {
  override readonly name = 'BatonError';
  /** Of a transactional message. Pass it when you try that message again. */
  idempotencyKey?: string;

  /** `code` is the server's, or `UNREACHABLE`, `QUEUE_FULL` or `REJECTED`. */
  constructor(
    message: string,
    readonly code: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

export interface TransportOptions {
  /** Where Baton is, such as `https://baton.example.com`. */
  url: string;
  /** An `INGEST` key. Keep it out of browsers. */
  key: string;
  /** How often a request that may yet work is tried again. The default is 8. */
  retries?: number;
  /** How long one try may take. The default is 15,000. */
  timeoutMs?: number;
  fetch?: typeof fetch;
  /** Waits between two tries. */
  wait?(ms: number): Promise<void>;
}

interface Failure {
  readonly error: BatonError;
  readonly mayPass: boolean;
  readonly retryAfterMs?: number;
}

interface Post {
  readonly path: string;
  readonly body: string;
  readonly headers?: Record<string, string>;
}

const sleep = (ms: number) => new Promise<void>((resolve) => setTimeout(resolve, ms));

/** Every try is the same request, so the server can tell a repeat. */
export async function post<Answer>(options: TransportOptions, request: Post): Promise<Answer> {
  const { retries = 8, wait = sleep } = options;

  for (let tries = 0; ; tries++) {
    const outcome = await tryOnce(options, request);
    if ('answer' in outcome) return outcome.answer as Answer;
    if (!outcome.mayPass || tries >= retries) throw outcome.error;

    // At random, so that clients which failed together do not come back together.
    const backOffMs = FIRST_WAIT_MS * 2 ** tries * (1 + Math.random() / 2);
    await wait(Math.min(Math.max(backOffMs, outcome.retryAfterMs ?? 0), LONGEST_WAIT_MS));
  }
}

async function tryOnce(
  { url, key, timeoutMs = 15_000, fetch: send = fetch }: TransportOptions,
  { path, body, headers }: Post,
): Promise<{ answer: object } | Failure> {
  let response: Response;
  let text: string;
  try {
    response = await send(url.replace(/\/+$/, '') + path, {
      method: 'POST',
      headers: { ...headers, authorization: `Bearer ${key}`, 'content-type': 'application/json' },
      body,
      // A redirect would turn the POST into a GET.
      redirect: 'manual',
      signal: AbortSignal.timeout(timeoutMs),
    });
    text = await response.text();
  } catch (thrown) {
    const { cause, message } = thrown as Error & { cause?: { code?: string } };
    const said = `Baton did not answer (${cause?.code ?? message}).`;
    return { error: new BatonError(said, 'UNREACHABLE'), mayPass: true };
  }

  const { ok, status } = response;
  const answer = objectIn(text);
  if (ok && answer) return { answer };

  const { message, code } = objectOrNothing(answer?.error) ?? answer ?? {};
  const said = message ?? `${url} answered with the status ${status}, and not as Baton does.`;
  return {
    error: new BatonError(String(said), String(code ?? 'UNREACHABLE'), status),
    mayPass: status >= 500 || PASSING_STATUSES.includes(status),
    retryAfterMs: Number(response.headers.get('retry-after')) * 1_000 || undefined,
  };
}

function objectOrNothing(value: unknown): Record<string, unknown> | undefined {
  return value && typeof value === 'object' ? (value as Record<string, unknown>) : undefined;
}

function objectIn(text: string): Record<string, unknown> | undefined {
  try {
    return objectOrNothing(JSON.parse(text));
  } catch {
    return undefined;
  }
}
