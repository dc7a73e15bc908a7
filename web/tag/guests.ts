import type { Config } from './kit/config.ts';
import { type Receiver, topicPattern } from './kit/emitter.ts';
import type { Plugin, SDK } from './kit/sdk.ts';
import type { PollApi } from './plugins/poll.ts';

export type TagPlugin<Api extends object = object, Instance = Receiver> = (
  plugin: Plugin<Api> & PollApi,
  instance: Instance,
  config: Config,
) => void;

const OWN_NAMESPACES =
  'sdk lifecycle storage cookies consent visitor getid server collect page entity widget push poll';

const isWithin = (namespace: string, topic: string) =>
  topicPattern(`${namespace}.*`).test(`${topic}.`);

/**
 * Registers the page's own plugins. Each emits in its namespace alone, so a listener knows who
 * sent an event.
 */
export function guestRegistrar(sdk: SDK & PollApi, tag: object) {
  const taken = OWN_NAMESPACES.split(' ');
  const registered = new Set<unknown>();

  return (guest: TagPlugin<object, never>): void => {
    if (registered.has(guest)) return;
    registered.add(guest);
    let own = '';

    sdk.use((plugin, _sdk, config) => {
      const confined: Plugin & PollApi = {
        ...plugin,
        poll: sdk.poll,
        ns(namespace) {
          const overlaps = (other: string) =>
            isWithin(other, namespace) || isWithin(namespace, other);
          if (taken.some(overlaps)) throw new Error(`"${namespace}" is taken.`);
          taken.push(namespace);
          own = namespace;
        },
        // The tag's own methods stay as they are.
        expose: (api) => Object.assign(tag, api, { ...tag }),
        emit(topic, ...payload) {
          if (!own) throw new Error('Call plugin.ns() before plugin.emit().');
          plugin.emit(isWithin(own, topic) ? topic : `${own}.${topic}`, ...payload);
        },
      };
      guest(confined, tag as never, config);
    });
  };
}
