import type { ZodType } from 'zod';
import { DAY_MS, type Instant, SECOND_MS } from '../../domain/common/time.ts';
import type { FailureFacts } from '../provider-error.ts';
import type { HttpReply } from './network.ts';

export function succeeded({ status }: HttpReply): boolean {
  return status >= 200 && status < 300;
}

/** What HTTP itself says of a failure. Providers add their own signals to it. */
export function httpFacts({ status, headers }: HttpReply, now: Instant): FailureFacts {
  const retryable = status >= 500 || [408, 425, 429].includes(status);
  const retryAfter = headers['retry-after'] ?? '';
  const waitMs = /^\d+$/.test(retryAfter)
    ? Number(retryAfter) * SECOND_MS
    : Date.parse(retryAfter) - now;
  return {
    retryable,
    retryAfterMs: usableWait(waitMs),
    // A gateway that gave up waiting had passed the request on.
    inDoubt: status === 504,
    // Of a server's errors, only 503 says that the request was not taken up.
    mayHaveActed: status >= 500 && status !== 503,
  };
}

/** Drops a wait that is over or unreadable, and keeps a wild one from stalling a job for good. */
export function usableWait(ms: number): number | undefined {
  return ms > 0 ? Math.min(ms, DAY_MS) : undefined;
}

/** `undefined` unless the text is JSON of that shape. */
export function parseJson<T>(schema: ZodType<T>, text: unknown): T | undefined {
  try {
    return schema.parse(JSON.parse(String(text)));
  } catch {
    return undefined;
  }
}
