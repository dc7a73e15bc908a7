import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { installTag } from '../../web/tag/install.ts';

let logged;
beforeEach(() => {
  vi.useFakeTimers();
  vi.stubGlobal('addEventListener', () => {});
  logged = vi.spyOn(console, 'error').mockImplementation(() => {});
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

function newTag(options = {}) {
  const jstag: any = installTag({}, () => ({}) as never, options);
  const topics: string[] = [];
  jstag.on('*', (topic) => topics.push(topic));
  return { jstag, topics };
}

describe("the page's plugins", () => {
  test('neither the page nor a plugin can emit on the tag', () => {
    const { jstag } = newTag();
    let given;
    jstag.use((_plugin, instance) => {
      given = instance;
    });
    expect(given).toBe(jstag);
    expect(jstag.emit).toBeUndefined();
    jstag.call('emit', 'getid');
    expect(logged).toHaveBeenCalledOnce();
  });

  test('a plugin emits in its own namespace alone', () => {
    const { jstag, topics } = newTag();
    jstag.use((plugin) => {
      plugin.ns('acme');
      for (const topic of ['acme:a', 'acme.b', 'c', 'entity.loaded', 'acmeish.d'])
        plugin.emit(topic);
    });
    expect(topics).toEqual(['acme:a', 'acme.b', 'acme.c', 'acme.entity.loaded', 'acme.acmeish.d']);
  });

  test.each(['entity', 'entity.loaded', 'entity:x', 'getid', 'sdk', '*', 'my', 'my.plugin', null])(
    'the namespace %s is refused',
    (namespace) => {
      const { jstag, topics } = newTag();
      jstag.use((plugin) => plugin.ns('my.plugin'));
      jstag.use((plugin) => {
        if (namespace) plugin.ns(namespace);
        plugin.emit('loaded');
      });
      expect(topics).toEqual([]);
      expect(logged).toHaveBeenCalledOnce();
    },
  );

  test('a plugin adds methods and defaults, and replaces none', () => {
    const { jstag } = newTag({ acme: { greeting: 'Hei' } });
    const { send } = jstag;
    jstag.use((plugin, _instance, config) => {
      plugin.defaults({ acme: { greeting: 'Hello', mark: '!' } });
      const greet = (name) => `${config.get('acme.greeting')} ${name}${config.get('acme.mark')}`;
      plugin.expose({ greet, send: greet });
    });
    expect(jstag.call('greet', 'Ana')).toBe('Hei Ana!');
    expect(jstag.send).toBe(send);
  });
});

describe('poll', () => {
  function startPoll(options, config = {}) {
    const { jstag, topics } = newTag(config);
    const callbacks = {
      success: () => topics.push('success'),
      failure: () => topics.push('failure'),
    };
    jstag.use((plugin) => plugin.poll({ ...options, ...callbacks }));
    return topics;
  }
  const SUCCEEDED = ['poll.started', 'poll.succeeded', 'success', 'poll.stopped'];
  const FAILED = ['poll.started', 'poll.failed', 'failure', 'poll.stopped'];

  test('waits for a property of the window', () => {
    const topics = startPoll({ property: 'jQuery' });
    vi.advanceTimersByTime(300);
    expect(topics).toEqual(['poll.started']);
    vi.stubGlobal('jQuery', {});
    vi.advanceTimersByTime(100);
    expect(topics).toEqual(SUCCEEDED);
    expect(vi.getTimerCount()).toBe(0);
  });

  test("takes any defined value of a receiver's property", () => {
    const topics = startPoll({ property: 'count', receiver: { count: 0 } });
    vi.advanceTimersByTime(100);
    expect(topics).toEqual(SUCCEEDED);
  });

  test('a predicate that throws has not been satisfied yet', () => {
    const app: any = {};
    const topics = startPoll({ predicate: () => app.user.id === 7 });
    vi.advanceTimersByTime(100);
    app.user = { id: 7 };
    vi.advanceTimersByTime(100);
    expect(topics).toEqual(SUCCEEDED);
  });

  test.each([
    ['its defaults', {}, {}, 600, 100],
    ['the configuration', {}, { poll: { retries: 3 } }, 3, 100],
    ['its options', { retries: 2, interval: 7 }, { poll: { retries: 3, interval: 50 } }, 2, 7],
  ])('gives up by %s', (_, options, config, retries, interval) => {
    const predicate = vi.fn(() => false);
    const topics = startPoll({ ...options, predicate }, config);
    vi.advanceTimersByTime(retries * interval - 1);
    expect(topics).toEqual(['poll.started']);
    vi.advanceTimersByTime(1);
    expect(topics).toEqual(FAILED);
    expect(predicate).toHaveBeenCalledTimes(retries);
    expect(vi.getTimerCount()).toBe(0);
  });
});
