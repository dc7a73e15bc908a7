import { afterEach, describe, expect, test, vi } from 'vitest';
import { SDK, storagePlugin } from '../../web/tag/kit/index.ts';

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

function heard(sdk: SDK, pattern: string) {
  const events: unknown[][] = [];
  sdk.on(pattern, (...event) => events.push(event));
  return events;
}

function configOf(sdk: SDK, defaults = {}) {
  let read;
  sdk.use((plugin, _instance, config) => {
    plugin.defaults(defaults);
    read = config;
  });
  return read;
}

describe('plugins', () => {
  test('a plugin gets its capabilities, the SDK and the configuration', async () => {
    const sdk = new SDK({ name: 'Ana' });
    const events = heard(sdk, '*');

    const extended: any = sdk.use((plugin, instance, config) => {
      plugin.ns('my.plugin');
      plugin.expose({ myMethod: () => config.get('name') });
      instance.on('sdk:ready', () => {
        plugin.emit('my.plugin:ready', 1);
        instance.emit('custom:event', 2);
      });
    });
    await sdk.init();

    expect(extended.myMethod()).toBe('Ana');
    expect(events).toEqual([
      ['sdk:init'],
      ['sdk:ready'],
      ['my.plugin:ready', 1],
      ['custom:event', 2],
    ]);
  });

  test('a plugin runs once, and a namespace has one owner', () => {
    const plugin = vi.fn(({ ns }) => ns('storage'));
    const sdk = new SDK().use(plugin).use(plugin);
    expect(plugin).toHaveBeenCalledOnce();
    expect(() => sdk.use(storagePlugin)).toThrow('"storage" is taken');
  });
});

describe('configuration', () => {
  test.each(['before', 'after'])("the user's value wins, given %s the defaults", async (order) => {
    const user = { storage: { namespace: 'myapp', size: 0, on: false, none: null, list: [1] } };
    const defaults = {
      storage: { namespace: 'x', backend: 'memory', size: 5, on: true, none: 1, list: [2, 3] },
    };
    const sdk = new SDK();
    if (order === 'before') await sdk.init(user);
    const config = configOf(sdk, defaults);
    if (order === 'after') await sdk.init(user);

    expect(config.get('storage')).toEqual({ ...user.storage, backend: 'memory' });
    expect(config.get('storage.size', 9)).toBe(0);
    expect(config.get('nested.value', 'fallback')).toBe('fallback');
    expect(user.storage).not.toHaveProperty('backend');
  });

  test('the first default stays, and undefined is no value', () => {
    const sdk = new SDK({ retries: undefined });
    configOf(sdk, { retries: 1 });
    expect(configOf(sdk, { retries: 2 }).get('retries')).toBe(1);
  });

  test('parsed JSON cannot reach a prototype', async () => {
    const sdk = new SDK();
    await sdk.init(JSON.parse('{"__proto__": {"polluted": true}}'));
    expect(configOf(sdk).get('polluted')).toBeUndefined();
    expect({}).not.toHaveProperty('polluted');
  });
});

describe('events', () => {
  test.each([
    ['storage:*', 'storage:set', true],
    ['storage:*', 'storages:set', false],
    ['storage:*', 'storage', false],
    ['*:ready', 'my.plugin:ready', true],
    ['*:ready', 'sdk:readyish', false],
    ['entity.*', 'entity.loaded', true],
    ['entity:*', 'entity.loaded', true],
    ['entity.loaded', 'entityXloaded', false],
    ['a+(b', 'a+(b', true],
    ['*', 'getid', true],
  ])('%s hears %s: %s', (pattern, topic, isHeard) => {
    const sdk = new SDK();
    const events = heard(sdk, pattern);
    sdk.emit(topic, 'first', 'second');
    expect(events).toEqual(isHeard ? [[topic, 'first', 'second']] : []);
  });

  test('each subscription ends by itself, also in the middle of an event', () => {
    const sdk = new SDK();
    const listener = vi.fn();
    sdk.on('a', () => off());
    const off = sdk.on('a', listener);
    sdk.on('a', listener);
    sdk.once('a', listener)();
    sdk.emit('a');
    expect(listener).toHaveBeenCalledOnce();
  });

  test('once is once, even if the listener emits the topic', () => {
    const sdk = new SDK();
    const listener = vi.fn(() => sdk.emit('a'));
    sdk.once('a', listener);
    sdk.emit('a');
    sdk.emit('a');
    expect(listener).toHaveBeenCalledOnce();
  });

  test('a listener that throws or rejects is logged, and stops no other', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(() => {});
    const sdk = new SDK();
    sdk.on('a', () => JSON.parse('{'));
    sdk.on('a', async () => JSON.parse('{'));
    const events = heard(sdk, 'a');
    sdk.emit('a');
    expect(events).toHaveLength(1);
    await vi.waitFor(() => expect(logged).toHaveBeenCalledTimes(2));
  });

  test('the lifecycle runs once, and nothing is heard after its end', async () => {
    const sdk = new SDK();
    const events = heard(sdk, '*');
    await Promise.all([sdk.init(), sdk.init()]);
    expect(sdk.isReady()).toBe(true);
    await sdk.destroy();
    sdk.emit('late');
    expect(events.flat()).toEqual(['sdk:init', 'sdk:ready', 'sdk:destroy']);
    expect(sdk.isReady()).toBe(false);
  });
});

describe('storage', () => {
  function stubStorage(name: string) {
    const items = new Map();
    const backend = {
      getItem: (key) => items.get(key) ?? null,
      setItem: (key, value) => items.set(key, value),
      removeItem: (key) => items.delete(key),
    };
    vi.stubGlobal(name, backend);
    return { items, backend };
  }

  test('keeps JSON under its namespace in the chosen backend, and says so', async () => {
    const { items } = stubStorage('sessionStorage');
    const sdk = new SDK().use(storagePlugin);
    const events = heard(sdk, 'storage:*');
    await sdk.init({ storage: { namespace: 'myapp', backend: 'sessionStorage' } });

    sdk.storage.set('key', { a: 1 });
    expect([...items]).toEqual([['myapp:key', '{"a":1}']]);
    expect(sdk.storage.get('key')).toEqual({ a: 1 });
    sdk.storage.remove('key');
    expect(sdk.storage.get('key')).toBeUndefined();
    expect(events).toEqual([
      ['storage:ready', {}],
      ['storage:set', { key: 'key', value: { a: 1 } }],
      ['storage:remove', { key: 'key' }],
    ]);
  });

  test('gives the latest value when the backend is full, and nothing for a damaged one', () => {
    const { items, backend } = stubStorage('localStorage');
    const { storage } = new SDK().use(storagePlugin);
    storage.set('key', 'old');
    backend.setItem = () => JSON.parse('full');
    storage.set('key', 'new');
    items.set('sdk:damaged', '{');
    expect([storage.get('key'), storage.get('damaged')]).toEqual(['new', undefined]);
  });

  test('works with no backend at all', () => {
    const { storage } = new SDK({ storage: { backend: 'memory' } }).use(storagePlugin);
    storage.set('key', 'value');
    expect(storage.get('key')).toBe('value');
  });
});
