import { later, listen, SECOND_MS, uuid } from '../browser.ts';
import { attempt } from '../kit/attempt.ts';
import { merge, type Values } from '../kit/config.ts';
import type { PluginFunction } from '../kit/sdk.ts';
import type { ConsentApi } from './consent.ts';
import { pageContext } from './context.ts';
import type { IdentityApi } from './identity.ts';
import type { OutboxApi } from './outbox.ts';
import type { ServerApi } from './server.ts';
import type { VisitorApi } from './visitor.ts';

export interface Receipt {
  data: Values;
  /** `data` as JSON. */
  dataMsg: string;
  sendurl: string[];
  stream: string;
  channelName: 'Fetch';
}

/** A stream, an event, whether to mock, and a callback: each optional, in any order. */
export type SendArguments = (
  | string
  | object
  | boolean
  | ((receipt: Receipt) => void)
  | undefined
)[];

export interface CollectApi {
  send(...args: SendArguments): void;
  identify(...args: SendArguments): void;
  /** Builds the event and calls back, without sending it. */
  mock(...args: SendArguments): void;
  /** Holds events back for that long, or until `unblock`. */
  block(ms?: number): void;
  unblock(): void;
}

const BLOCK_MS = 2 * SECOND_MS;

export const collectPlugin: PluginFunction<
  CollectApi,
  ConsentApi & VisitorApi & IdentityApi & ServerApi & OutboxApi
> = (plugin, sdk, config) => {
  plugin.ns('collect');
  plugin.defaults({ stream: 'default', qsargs: [] });

  const { visitor, identity, outbox } = sdk;
  /** The sends that wait while the tag is blocked. */
  let held: (() => void)[] | undefined;
  let blockTimer: number | undefined;
  let lastTime = 0;

  function send(...args: SendArguments): void {
    const ofType = (type: string) => args.filter((arg) => arg && typeof arg === type);
    const [stream = config.get<string>('stream')] = ofType('string') as string[];
    const path = `/c/{account}/${encodeURIComponent(stream)}`;
    const [callback] = ofType('function') as ((receipt: Receipt) => void)[];

    // No two events share a millisecond, so that the server sees their order.
    lastTime = Math.max(Date.now(), lastTime + 1);
    const context = { ...pageContext(config.get('qsargs')), timestamp: lastTime };
    // The copy keeps later changes to the caller's object out of an event that is held.
    const event: Values = JSON.parse(JSON.stringify(ofType('object').reduce(merge, context)));
    const isMock = args.includes(true) || !sdk.isTracking();

    const dispatch = () => {
      const isSent = !isMock && sdk.isTracking();
      const token = isSent ? identity.take(event) : undefined;

      const ids = { _uid: visitor.id(), sessionId: visitor.sessionId(), messageId: uuid() };
      const data = { ...ids, ...event };
      if (isSent) outbox.add(path, data, token);
      if (!callback) return;

      attempt(async () => {
        await (isSent && sdk.flush());
        const sendurl = [sdk.server.url(path)];
        callback({ data, dataMsg: JSON.stringify(data), sendurl, stream, channelName: 'Fetch' });
      });
    };

    if (held && !isMock) held.push(dispatch);
    else dispatch();
  }

  function unblock(): void {
    const released = held ?? [];
    held = undefined;
    clearTimeout(blockTimer);
    blockTimer = undefined;
    released.forEach(attempt);
  }

  sdk.on('sdk:init', () => {
    if (config.get('blocked')) held = [];
    // A block that would have lifted itself does not cost the page its events.
    listen('pagehide', () => blockTimer && unblock());
  });

  plugin.expose({
    send,
    identify: (...args) => send({ event: 'identify' }, ...args),
    mock: (...args) => send(true, ...args),
    block(ms = BLOCK_MS) {
      held ??= [];
      clearTimeout(blockTimer);
      blockTimer = ms < Infinity ? later(unblock, ms) : undefined;
    },
    unblock,
  });
};
