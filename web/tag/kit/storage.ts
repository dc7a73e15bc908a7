import type { PluginFunction } from './sdk.ts';

export interface StorageApi {
  storage: {
    get<T = unknown>(key: string): T | undefined;
    /** Keeps any value that JSON can hold. */
    set(key: string, value: unknown): void;
    remove(key: string): void;
  };
}

/** Web storage that falls back on memory where it is blocked, full or absent. */
export const storagePlugin: PluginFunction<StorageApi> = (plugin, instance, config) => {
  plugin.ns('storage');
  plugin.defaults({ storage: { namespace: 'sdk', backend: 'localStorage' } });

  const unsaved = new Map<string, string | undefined>();
  const backend = () => globalThis[config.get<'localStorage'>('storage.backend')];
  const nameOf = (key: string) => [config.get('storage.namespace'), key].filter(Boolean).join(':');

  function write(key: string, json?: string): void {
    const name = nameOf(key);
    try {
      if (json === undefined) backend().removeItem(name);
      else backend().setItem(name, json);
      unsaved.delete(name);
    } catch {
      unsaved.set(name, json);
    }
  }

  plugin.expose({
    storage: {
      get(key) {
        const name = nameOf(key);
        try {
          return JSON.parse(
            (unsaved.has(name) ? unsaved.get(name) : backend().getItem(name)) ?? '',
          );
        } catch {
          return undefined;
        }
      },
      set(key, value) {
        write(key, JSON.stringify(value));
        plugin.emit('storage:set', { key, value });
      },
      remove(key) {
        write(key);
        plugin.emit('storage:remove', { key });
      },
    },
  });

  instance.on('sdk:init', () => plugin.emit('storage:ready', {}));
};
