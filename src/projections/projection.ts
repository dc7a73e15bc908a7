import type { StoredEvent } from '../store/event-store.ts';

/** The state of a read model. It never writes to the log or calls out, so it can be replayed. */
export interface Projection {
  /** Fetches what `apply` will need for this event, in the rare case that it needs anything. */
  prepare?(event: StoredEvent): Promise<void> | undefined;
  apply?(event: StoredEvent): void;
  /** Runs after a run of events, before any reader can see them. Its dependencies have settled. */
  settle?(): void;
  /** Tells its listeners of the run, once every projection has settled. */
  announce?(): void;
  close?(): void;
}
