import { Refusal } from './refusal.ts';

/** The second click of a double click can come after the first has been answered. */
const DOUBLE_CLICK_MS = 700;

/** After these, nobody knows whether the server did it. */
const UNANSWERED = ['UNREACHABLE', 'UNAVAILABLE', 'INTERNAL_SERVER_ERROR'];

/** The requests that are under way, or whose answer was lost. */
const openKeys = new Map<string, string>();
let last: { request: string; key: string; until: number } | undefined;

/** `crypto.randomUUID` is missing on a page that is served without HTTPS. */
const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join('-');

/** Sends a request with an idempotency key, which stays the same until the request is answered. */
export async function withIdempotencyKey<Result>(
  request: string,
  send: (key: string) => Promise<Result>,
): Promise<Result> {
  const justUsed =
    last?.request === request && performance.now() < last.until ? last.key : undefined;
  const key = openKeys.get(request) ?? justUsed ?? newKey();
  openKeys.set(request, key);
  last = undefined;

  try {
    const result = await send(key);
    openKeys.delete(request);
    last = { request, key, until: performance.now() + DOUBLE_CLICK_MS };
    return result;
  } catch (error) {
    if (error instanceof Refusal && !UNANSWERED.includes(error.facts.code))
      openKeys.delete(request);
    throw error;
  }
}
