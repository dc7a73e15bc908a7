import { later, listen, SECOND_MS } from '../browser.ts';
import { report } from '../kit/attempt.ts';
import type { Values } from '../kit/config.ts';
import type { PluginFunction } from '../kit/sdk.ts';
import type { StorageApi } from '../kit/storage.ts';
import type { ConsentApi } from './consent.ts';
import type { IdentityApi } from './identity.ts';
import { KEEPALIVE_LENGTH_MAX, type ServerApi } from './server.ts';
import type { VisitorApi } from './visitor.ts';

export interface OutboxApi {
  /** Sends what is waiting, and resolves once that has been tried. */
  flush(): Promise<void>;
  /** `path` is a route that takes a list of such events. */
  outbox: { add(path: string, event: Values, identityToken?: string): void };
}

/** Stored, so its shape only grows. */
interface Waiting {
  path: string;
  event: Values;
  /** It had an identity token, which is not stored. */
  isProven?: boolean;
}

interface Batch {
  path: string;
  events: Values[];
}

const STORAGE_KEY = 'baton_outbox';
const WAITING_MAX = 500;
const LINGER_MS = 100;
const RETRY_MS_MAX = 60 * SECOND_MS;

/** In order, each for one route and small enough to outlive the page. */
function batchesOf(waiting: Waiting[]): Batch[] {
  const batches: Batch[] = [];
  let open: Batch | undefined;
  let length = 0;

  for (const { path, event } of waiting) {
    const added = JSON.stringify(event).length + 2;
    length += added;
    if (open?.path !== path || length >= KEEPALIVE_LENGTH_MAX) {
      open = { path, events: [] };
      batches.push(open);
      length = added;
    }
    open.events.push(event);
  }
  return batches;
}

interface Answer {
  error?: string;
  data?: { rejected?: { reason: string }[]; identity_error?: string };
}

function reportRefusals(answer: Answer | null): void {
  const problem = answer?.error ?? answer?.data?.identity_error;
  if (problem) report(problem);
  for (const { reason } of answer?.data?.rejected ?? []) report(reason);
}

/**
 * An event stays in storage until the server has answered for it, so the next page or another tab
 * may send it again. Its `messageId` makes it count once.
 */
export const outboxPlugin: PluginFunction<
  OutboxApi,
  StorageApi & ConsentApi & ServerApi & VisitorApi & IdentityApi
> = (plugin, sdk) => {
  const { storage, server, isTracking } = sdk;
  let timer: number | undefined;
  let failures = 0;
  let turn = Promise.resolve();
  /** By message id. */
  const tokens = new Map<unknown, string | undefined>();

  function waiting(): Waiting[] {
    const stored = isTracking() && storage.get(STORAGE_KEY);
    return Array.isArray(stored) ? stored.filter((each) => each?.event) : [];
  }

  function keep(events: Waiting[]): void {
    if (events.length > 0) storage.set(STORAGE_KEY, events.slice(-WAITING_MAX));
    else storage.remove(STORAGE_KEY);
  }

  /** What an earlier page left unsent is proven by this page's token, if the visitor is the same. */
  function withToken({ path, event, isProven }: Waiting): Waiting {
    const ofThisPage =
      isProven && event._uid === sdk.visitor.id() ? sdk.identity.token() : undefined;
    return { path, event: { ...event, identityToken: tokens.get(event.messageId) ?? ofThisPage } };
  }

  /** Gives false if the batch has to be tried again. */
  async function post(batch: Batch): Promise<boolean> {
    plugin.emit('collect.started', batch);
    const url = server.url(batch.path, { sentAt: Date.now() });
    const response = await server.request(url, batch.events).catch(() => undefined);
    const status = response?.status;
    const isSettled = !!status && status < 500 && status !== 408 && status !== 429;

    if (isSettled) {
      failures = 0;
      const sent = batch.events.map(({ messageId }) => messageId);
      for (const id of sent) tokens.delete(id);
      keep(waiting().filter(({ event }) => !sent.includes(event.messageId)));
      response?.json().then(reportRefusals, () => {});
    } else {
      const backoffMs = Math.min(SECOND_MS * 2 ** failures++, RETRY_MS_MAX);
      const askedMs = Number(response?.headers.get('retry-after')) * SECOND_MS || 0;
      clearTimeout(timer);
      timer = later(flush, Math.max(backoffMs, askedMs) * (1 + Math.random() / 2));
    }

    plugin.emit(response?.ok ? 'collect.finished' : 'collect.failed', { ...batch, status });
    return isSettled;
  }

  async function drain(): Promise<void> {
    const [batch] = batchesOf(waiting().map(withToken));
    if (batch && (await post(batch))) await drain();
  }

  function flush(): Promise<void> {
    clearTimeout(timer);
    timer = undefined;
    turn = turn.then(drain).catch(report);
    return turn;
  }

  /** There may be no later turn, so nothing waits for an answer. */
  const sendAllNow = () => Promise.all(batchesOf(waiting().map(withToken)).map(post));

  sdk.on('sdk:ready', () => {
    listen('online', flush);
    listen('pagehide', sendAllNow);
    listen('visibilitychange', () => document.hidden && sendAllNow());
    timer ??= later(flush, LINGER_MS);
  });
  sdk.on('consent.revoking', sendAllNow);
  sdk.on('consent.revoked', () => keep([]));

  plugin.expose({
    flush,
    outbox: {
      add(path, event, token) {
        tokens.set(event.messageId, token);
        keep([...waiting(), { path, event, isProven: !!token }]);
        timer ??= later(flush, LINGER_MS);
      },
    },
  });
};
