import { currentRoute } from '../browser.ts';
import { type Values, valueAt } from '../kit/config.ts';
import type { PluginFunction } from '../kit/sdk.ts';
import type { StorageApi } from '../kit/storage.ts';
import type { Tactic, WidgetDetail } from '../widgets/detail.ts';
import type { CookiesApi } from './cookies.ts';
import type { IdentityApi } from './identity.ts';
import type { OutboxApi } from './outbox.ts';
import type { ServerApi } from './server.ts';
import type { VisitorApi } from './visitor.ts';

/** An experience that the visitor would be shown on this page. */
export interface Offer {
  experience_id: string;
  experience_slug: string;
  /** Equal experiences of one stage share this. */
  variant_group: string;
  tactic: Tactic;
  content: WidgetDetail;
}

export interface Entity {
  data: {
    user: Values & { segments: string[] };
    experiences: Offer[];
    /** Kept back by a holdout. Each is claimed when it would have shown, and never shown. */
    withheld: Offer[];
  };
  /** Reads a dotted path, such as `data.user.firstName` or `user.firstName`. */
  getAt(path: string): unknown;
}

export interface EntityApi {
  /** Calls back with the last entity, if any, when the server cannot be asked. */
  loadEntity(callback?: (entity: Entity | undefined) => void): Promise<Entity | undefined>;
  getEntity(): Entity | undefined;
  entityReady(callback: (entity: Entity) => void): void;
  getSegments(): string[];
  loadSegments(callback?: (segments: string[]) => void): Promise<string[]>;
}

export const entityPlugin: PluginFunction<
  EntityApi,
  StorageApi & CookiesApi & ServerApi & VisitorApi & IdentityApi & OutboxApi
> = (plugin, sdk, config) => {
  plugin.ns('entity');
  plugin.defaults({
    entity: { refresh: true },
    segments: { storageKey: 'lytics_segments', defaultSegments: ['all'] },
  });

  const { storage, visitor } = sdk;
  const storageKey = () => config.get<string>('segments.storageKey');
  let entity: Entity | undefined;
  let turn = Promise.resolve();
  let isQueued = false;

  async function fetchEntity(): Promise<void> {
    // The answer should reflect everything that the page has sent.
    await sdk.flush();
    isQueued = false;

    const id = visitor.id();
    const route = currentRoute();
    const token = sdk.identity.token();
    if (!id) return;
    const data = await sdk.server.personalize<Entity['data']>(
      `user/_uid/${encodeURIComponent(id)}`,
    );
    // It was asked for another visitor or another page.
    const isSameVisitor =
      id === sdk.getCookie(config.get('cookie')) && token === sdk.identity.token();
    if (!isSameVisitor || route !== currentRoute()) return fetchEntity();

    entity = { data, getAt: (path) => valueAt({ ...data, data }, path) };
    storage.set(storageKey(), data.user.segments);
    plugin.emit('entity.loaded', entity);
  }

  async function loadEntity(callback?: (entity: Entity | undefined) => void) {
    if (!isQueued) {
      turn = turn.then(fetchEntity).catch((error) => plugin.emit('entity.failed', error));
    }
    isQueued = true;
    await turn;
    callback?.(entity);
    return entity;
  }

  const getSegments = (): string[] =>
    entity?.data.user.segments ??
    storage.get(storageKey()) ??
    config.get('segments.defaultSegments');

  function unload(): void {
    const unloaded = entity;
    entity = undefined;
    storage.remove(storageKey());
    if (unloaded) plugin.emit('entity.unloaded', unloaded);
  }

  sdk.on('sdk:ready', () => config.get('entity.preload') && loadEntity());
  sdk.on('collect.finished', () => config.get('entity.refresh') && loadEntity());
  sdk.on('visitor.reset', unload);
  sdk.on('identity.dropped', unload);

  plugin.expose({
    loadEntity,
    getEntity: () => entity,
    entityReady(callback) {
      if (entity) return callback(entity);
      sdk.once('entity.loaded', (_, loaded) => callback(loaded));
      return loadEntity();
    },
    getSegments,
    async loadSegments(callback) {
      await loadEntity();
      callback?.(getSegments());
      return getSegments();
    },
  });
};
