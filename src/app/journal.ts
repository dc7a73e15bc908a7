import type { Fact } from '../domain/catalog/entity.ts';
import type { ConfigEvent } from '../domain/catalog/events.ts';
import type { LogFact } from '../domain/log/events.ts';
import { EVENT_VERSIONS } from '../domain/log/versions.ts';
import type { Runner } from '../projections/runner.ts';
import type {
  EventMetadata,
  EventStore,
  IdempotencyStamp,
  NewEvent,
  Truncation,
} from '../store/event-store.ts';
import type { Clock } from './clock.ts';
import { newId } from './ids.ts';

export { SYSTEM_ACTOR } from '../domain/key/key.ts';

export interface Entry {
  readonly stream: string;
  readonly fact: LogFact;
}

interface Stamps {
  readonly actor: string;
  readonly at: number;
  readonly atomic: boolean;
  readonly idempotency?: IdempotencyStamp;
}

/** Stamps facts as one change. Unless `atomic`, a reader may see some before the others. */
export function toEvents(
  facts: readonly Fact<string, object>[],
  { actor, at, atomic, idempotency }: Stamps,
): NewEvent[] {
  const correlationId = newId();
  return facts.map(({ type, subject, data }, index) => {
    const continues = atomic && index < facts.length - 1 ? true : undefined;
    const version = EVENT_VERSIONS.latestOf(type);
    const metadata: EventMetadata = { version, subject, actor, at, correlationId, continues };
    return { type, data, metadata: idempotency ? { ...metadata, idempotency } : metadata };
  });
}

/** Writes to the log. A write resolves once it is on disk and this node's read models show it. */
export class Journal {
  constructor(
    private readonly store: EventStore,
    private readonly runner: Pick<Runner, 'failure' | 'reached' | 'caughtUp'>,
    private readonly clock: Clock,
  ) {}

  /**
   * Appends all the facts or none. It answers `false`, having caught up, if the stream has moved
   * past `expected`: decide again.
   */
  async append(
    stream: string,
    expected: number | 'any',
    facts: readonly (LogFact | ConfigEvent)[],
    actor: string,
    at = this.clock.now(),
    idempotency?: IdempotencyStamp,
  ): Promise<boolean> {
    this.checkRunning();
    const events = toEvents(facts, { actor, at, atomic: true, idempotency });
    const result = await this.store.append(stream, expected, events);

    await (result.ok ? this.runner.reached(result.position) : this.runner.caughtUp());
    return result.ok;
  }

  /** Appends to many streams in order, with no expected revision. It is not atomic. */
  async appendMany(
    entries: readonly Entry[],
    actor: string,
    idempotency?: IdempotencyStamp,
  ): Promise<void> {
    if (entries.length === 0) return;
    this.checkRunning();

    const facts = entries.map(({ fact }) => fact);
    const events = toEvents(facts, { actor, at: this.clock.now(), atomic: false, idempotency });
    const appends = entries.map(({ stream }, index) => ({
      stream,
      events: events.slice(index, index + 1),
    }));
    await this.runner.reached(await this.store.appendMany(appends));
  }

  /** Deletes events for good. */
  truncate(truncations: readonly Truncation[]): Promise<void> {
    return this.store.truncate(truncations);
  }

  private checkRunning(): void {
    if (this.runner.failure) throw this.runner.failure;
  }
}
