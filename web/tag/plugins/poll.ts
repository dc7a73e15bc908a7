import { attempt } from '../kit/attempt.ts';
import type { Values } from '../kit/config.ts';
import type { PluginFunction } from '../kit/sdk.ts';

export interface PollOptions {
  /** Wait until the receiver defines this. */
  property?: string;
  /** `window`, unless given. */
  receiver?: unknown;
  /** Wait until this is true. It is used instead of `property`. */
  predicate?: () => unknown;
  retries?: number;
  /** In milliseconds. */
  interval?: number;
  success?: () => void;
  failure?: () => void;
}

export interface PollApi {
  poll(options: PollOptions): void;
}

export const pollPlugin: PluginFunction<PollApi> = (plugin, _sdk, config) => {
  plugin.ns('poll');
  plugin.defaults({ poll: { retries: 600, interval: 100 } });

  plugin.expose({
    poll({
      property = '',
      receiver = globalThis,
      predicate = () => (receiver as Values | null)?.[property] !== undefined,
      retries = config.get<number>('poll.retries'),
      interval = config.get<number>('poll.interval'),
      success,
      failure,
    }) {
      let tries = 0;
      const timer = setInterval(() => {
        const isSatisfied = attempt(predicate);
        if (!isSatisfied && ++tries < retries) return;

        clearInterval(timer);
        plugin.emit(isSatisfied ? 'poll.succeeded' : 'poll.failed');
        attempt(() => (isSatisfied ? success : failure)?.());
        plugin.emit('poll.stopped');
      }, interval);
      plugin.emit('poll.started');
    },
  });
};
