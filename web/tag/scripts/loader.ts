// The snippet that a page holds. It queues calls until the tag has loaded, and then replays them.
import type { TagOptions } from '../options.ts';

type Stub = Record<string, (...args: unknown[]) => unknown>;

const METHODS =
  'send identify pageView page mock block unblock getid setid reset optIn optOut ' +
  'loadEntity getEntity entityReady loadSegments getSegments on once use call';

const page = window as { jstag?: Stub };

if (!page.jstag) {
  const tag: Stub = {};
  const queue = new Set<() => void>();
  page.jstag = tag;

  for (const name of METHODS.split(' ')) {
    tag[name] = (...args) => {
      let result: unknown;
      const replay = () => {
        result = tag[name]?.(...args);
      };
      queue.add(replay);
      // What `on` gives has to unsubscribe, before the replay or after it.
      const off = () => queue.delete(replay) || (result as () => void)();
      return name.startsWith('on') ? off : undefined;
    };
  }

  const init = (options: unknown) => {
    const script = document.createElement('script');
    script.src = (options as TagOptions).src ?? '';
    script.onload = () => {
      if (tag.init !== init) tag.init?.(options);
      for (const replay of [...queue]) if (queue.delete(replay)) replay();
    };
    document.head.append(script);
    return tag;
  };
  tag.init = init;
}
