import { onTestFinished } from 'vitest';
import { startBaton } from '../support/baton.ts';
import { TestClock } from '../support/clock.ts';

/** Two nodes on one log. SQLite has one node, which then stands for both. */
export async function twoNodes(store, env = {}) {
  const log = await store.create();
  onTestFinished(() => log.dispose());
  const options = { env: { BATON_STORE_URL: log.url, ...env }, clock: new TestClock() };
  const a = await startBaton(options);
  return [a, log.url ? await startBaton(options) : a];
}

/** Holds up the node's next write that starts with this type of event, until `release` is called. */
export function holdNext({ app: { store } }, type: string) {
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  let isHolding = false;

  const arrived = new Promise<void>((resolve) => {
    const holdIf = async (events) => {
      if (isHolding || events[0].type !== type) return;
      isHolding = true;
      resolve();
      await released;
    };
    const { append, appendMany } = store;
    store.append = async (stream, expected, events) => {
      await holdIf(events);
      return append(stream, expected, events);
    };
    store.appendMany = async (appends) => {
      await holdIf(appends[0].events);
      return appendMany(appends);
    };
  });
  return { arrived, release };
}

/** The types of the events, in any stream, that hold this text. */
export async function eventsWith({ app: { store } }, text: string) {
  const streams = new Set<string>((await store.readAll(undefined, 100_000)).map((e) => e.stream));
  const events = await Promise.all([...streams].map((stream) => store.readStream(stream)));
  return events
    .flat()
    .filter(({ data }) => JSON.stringify(data).includes(text))
    .map(({ type }) => type);
}
