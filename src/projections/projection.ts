import type { StoredEvent } from '../store/event-store.ts';

/** One read model. It never writes to the log or calls out, so it can be replayed at will. */
export interface Projection {
  /** Fetches what `apply` will need for this event, in the rare case that it needs anything. */
  prepare?(event: StoredEvent): Promise<void> | undefined;
  apply(event: StoredEvent): void;
  /** Runs after a run of events, before any reader can see them. */
  settle?(): void;
}
