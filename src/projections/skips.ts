import type { Instant } from '../domain/common/time.ts';
import { isEvent } from '../domain/log/events.ts';
import type { Skip } from '../domain/log/skip-events.ts';
import { isSkipOf, standInFor } from '../domain/log/skips.ts';
import { CONFIG_STREAM, isPersonalStream, SKIPS_STREAM } from '../domain/log/streams.ts';
import type { EventStore, LogReader, Position, StoredEvent } from '../store/event-store.ts';
import { ErasedEvents } from './erasures/erased-events.ts';

interface Signed {
  readonly actor: string;
  readonly at: Instant;
  readonly reason: string;
}

export interface LoggedSkip extends Skip, Signed {
  readonly id: string;
  readonly withdrawn?: Signed;
}

/** Oldest first, with those that were withdrawn. */
export async function listSkips(log: LogReader): Promise<LoggedSkip[]> {
  const skips = new Map<string, LoggedSkip>();
  for (const event of await log.readStream(SKIPS_STREAM)) {
    const { subject: id, actor, at } = event.metadata;
    const skip = skips.get(id);
    if (isEvent(event, 'EventSkipped')) skips.set(id, { ...event.data, id, actor, at });
    else if (skip && isEvent(event, 'SkipWithdrawn')) {
      skips.set(id, { ...skip, withdrawn: { ...event.data, actor, at } });
    }
  }
  return [...skips.values()];
}

async function eventOf(log: LogReader, skip: Skip): Promise<StoredEvent | undefined> {
  return (await log.readStream(skip.stream)).find((event) => isSkipOf(skip, event));
}

/** The events that an operator has had read models leave out, as of this node's opening. */
export class Skips {
  readonly standing: readonly LoggedSkip[];

  private constructor(
    private readonly log: LogReader,
    private readonly all: readonly LoggedSkip[],
    /** A model that cannot take an erasure must never come to hold its person. */
    private readonly erased: ReadonlyMap<Skip, ErasedEvents>,
  ) {
    this.standing = all.filter(({ withdrawn }) => !withdrawn);
  }

  static async read(log: LogReader): Promise<Skips> {
    const all = await listSkips(log);
    const erased = new Map<Skip, ErasedEvents>();
    for (const skip of all.filter(({ type }) => type === 'ProfileErased')) {
      const erasure = await eventOf(log, skip);
      if (erasure) erased.set(skip, new ErasedEvents([erasure]));
    }
    return new Skips(log, all, erased);
  }

  /** What a model gets of an event. A change of the configuration is made for all, or for none. */
  seenBy(model: string, event: StoredEvent): StoredEvent {
    if (this.standing.length === 0) return event;

    for (const skip of this.standing.toReversed()) {
      if (skip.model !== model && event.stream !== CONFIG_STREAM) continue;
      if (this.erased.get(skip)?.covers(event)) return standInFor(event, { model, isForced: true });
      if (isSkipOf(skip, event)) return standInFor(event, skip);
    }
    return event;
  }

  /** The catalog and a person's past are folded again from their streams, and must leave out the same. */
  appliedTo(store: EventStore): EventStore {
    if (this.standing.length === 0) return store;

    const readStream: EventStore['readStream'] = async (stream, from, limit) => {
      const events = await store.readStream(stream, from, limit);
      if (stream !== CONFIG_STREAM && !isPersonalStream(stream)) return events;
      return events.map((event) => this.seenBy('profiles', event));
    };
    return Object.assign(Object.create(store), { readStream });
  }

  /** Whether read models that were made with these skips have folded the log otherwise. */
  async differFrom(
    ids: readonly string[],
    checkpointOf: (skip: Skip) => Position,
  ): Promise<boolean> {
    for (const skip of this.all) {
      if (ids.includes(skip.id) === !skip.withdrawn) continue;
      if (this.erased.has(skip)) return true;
      const event = await eventOf(this.log, skip);
      if (event && event.position <= checkpointOf(skip)) return true;
    }
    return false;
  }
}
