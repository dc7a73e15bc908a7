import { guestRegistrar, type TagPlugin } from './guests.ts';
import { attempt } from './kit/attempt.ts';
import type { Receiver } from './kit/emitter.ts';
import { type Plugin, SDK } from './kit/sdk.ts';
import { storagePlugin } from './kit/storage.ts';
import type { TagOptions } from './options.ts';
import { type CollectApi, collectPlugin } from './plugins/collect.ts';
import { type ConsentApi, consentPlugin } from './plugins/consent.ts';
import { type CookiesApi, cookiesPlugin } from './plugins/cookies.ts';
import { type EntityApi, entityPlugin } from './plugins/entity.ts';
import { type ExperiencesApi, experiencesPlugin } from './plugins/experiences.ts';
import { identityPlugin } from './plugins/identity.ts';
import type { Modules, ModulesApi } from './plugins/modules.ts';
import { type OutboxApi, outboxPlugin } from './plugins/outbox.ts';
import { type PageApi, pagePlugin } from './plugins/page.ts';
import { type PollApi, pollPlugin } from './plugins/poll.ts';
import { type PushApi, pushPlugin } from './plugins/push.ts';
import { type ServerApi, serverPlugin } from './plugins/server.ts';
import { type VisitorApi, visitorPlugin } from './plugins/visitor.ts';

export interface Tag
  extends Receiver,
    CookiesApi,
    ConsentApi,
    Omit<VisitorApi, 'visitor'>,
    Omit<OutboxApi, 'outbox'>,
    CollectApi,
    PageApi,
    EntityApi,
    ExperiencesApi,
    PushApi,
    PollApi {
  config?: TagOptions;
  /** Without options, it reads `config` again. */
  init(options?: TagOptions): this;
  use<Api extends object = object>(plugin: TagPlugin<Api, this>): this & Api;
  /** Calls a method by name, which lets the loader queue any of them. */
  call(method: string, ...args: unknown[]): unknown;
}

type Method = (...args: never[]) => unknown;

function compose(modulesOf: (sdk: ServerApi) => Modules, defaults: TagOptions) {
  return new SDK({ storage: { namespace: '' }, ...defaults })
    .use(storagePlugin)
    .use(pollPlugin)
    .use(cookiesPlugin)
    .use(consentPlugin)
    .use(visitorPlugin)
    .use(identityPlugin)
    .use(serverPlugin)
    .use((plugin: Plugin<ModulesApi>, sdk) => plugin.expose({ modules: modulesOf(sdk) }))
    .use(outboxPlugin)
    .use(collectPlugin)
    .use(pagePlugin)
    .use(entityPlugin)
    .use(experiencesPlugin)
    .use(pushPlugin);
}

/** Puts the tag's methods on `target`, in place of the loader's. `emit` is not among them. */
export function installTag(
  target: object,
  modulesOf: (sdk: ServerApi) => Modules,
  defaults: TagOptions = {},
): Tag {
  const tag = target as Tag & Record<string, Method>;
  const sdk = compose(modulesOf, defaults);
  const registerGuest = guestRegistrar(sdk, tag);
  sdk.on('sdk:init', () => sdk.emit('lifecycle.setup.requested'));
  sdk.on('sdk:ready', () => sdk.emit('lifecycle.setup.done'));
  /** Until `init`, nothing is known of consent, so calls wait. */
  let queue: (() => unknown)[] | undefined = [];

  const publish = (name: string, method: Method) => {
    tag[name] = (...args) => attempt(() => method(...args));
  };

  for (const [name, method] of Object.entries(sdk)) {
    if (typeof method !== 'function') continue;
    publish(name, (...args) => (queue ? void queue.push(() => method(...args)) : method(...args)));
  }

  const immediate = {
    on: sdk.on.bind(sdk),
    once: sdk.once.bind(sdk),
    getEntity: sdk.getEntity,
    getSegments: sdk.getSegments,
    call: (name: string, ...args: never[]) => (tag[name] as Method)(...args),
    use(guest: TagPlugin) {
      attempt(() => registerGuest(guest));
      return tag;
    },
    init(options = tag.config) {
      tag.config = options;
      sdk.init(options);
      const queued = queue;
      queue = undefined;
      queued?.forEach(attempt);
      return tag;
    },
  };
  for (const [name, method] of Object.entries(immediate)) publish(name, method);
  return tag;
}
