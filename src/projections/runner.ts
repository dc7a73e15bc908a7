import { setImmediate as nextTurn } from 'node:timers/promises';
import { Refusal } from '../domain/common/refusal.ts';
import { LogRewound, unavailable } from '../store/errors.ts';
import type { EventStore, Position, StoredEvent } from '../store/event-store.ts';
import { backOff, isUnavailable } from '../store/followers.ts';
import type { Checkpoint, ReadDatabase } from './database.ts';
import { readDeletedEvents } from './erasures/erased-events.ts';
import { Listeners } from './listeners.ts';
import type { Projection } from './projection.ts';

const TURN_AFTER_EVENTS = 100;
const COMMIT_AFTER_EVENTS = 25_000;
const COMMIT_AFTER_MS = 2_000;
/** A commit holds up every request, so light traffic gets small ones. Bulk gains from large ones. */
const LIGHT_TRAFFIC = { events: 400, ms: 100 };

interface Waiter {
  readonly position: Position;
  resolve(): void;
  reject(error: unknown): void;
}

/** Follows the log into the projections, and tells writers when their events are visible. */
export class Runner {
  /** How many events it has applied since it started. */
  applied = 0;
  readonly halts = new Listeners<Refusal>();
  private checkpoint: Checkpoint | undefined;
  private uncommitted = 0;
  private commitTimer: NodeJS.Timeout | undefined;
  private waiters: Waiter[] = [];
  private halted: Refusal | undefined;
  private readonly stopping = new AbortController();
  private readonly running: Promise<void>;

  constructor(
    private readonly store: EventStore,
    private readonly database: ReadDatabase,
    private readonly projections: readonly Projection[],
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.checkpoint = database.load('checkpoint');
    database.commitRequests.add(() => this.commitSoon());
    database.guard.faults.add((fault) => this.fail(fault));
    this.running = this.follow().catch((error) => this.fail(error));
  }

  /** Why the read models stand still, if they do. */
  get failure(): Refusal | undefined {
    return this.halted;
  }

  /** That of the last event that readers see. */
  get position(): Position | undefined {
    return this.checkpoint?.position;
  }

  reached(position: Position): Promise<void> {
    if (this.halted) return Promise.reject(this.halted);
    if (this.hasReached(position)) return Promise.resolve();
    return new Promise((resolve, reject) => this.waiters.push({ position, resolve, reject }));
  }

  /** Resolves once everything that was in the log at the call is visible. */
  async caughtUp(): Promise<void> {
    const head = await this.store.head();
    if (head !== undefined) await this.reached(head);
  }

  /** Commits now, and throws if the read models have stopped. */
  save(): void {
    this.commit();
    if (this.halted) throw this.halted;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
    this.commit();
    this.halt(unavailable('Baton is shutting down.'));
  }

  private hasReached(position: Position): boolean {
    return this.checkpoint !== undefined && this.checkpoint.position >= position;
  }

  private async follow(): Promise<void> {
    const deleted = await this.patiently(() => readDeletedEvents(this.store));
    let waiting: StoredEvent[] = [];
    let sinceTurn = 0;

    for await (const batch of this.store.follow(this.checkpoint?.position, this.stopping.signal)) {
      if (this.halted) return;
      // The start of a change is held back until its end arrives, so no reader sees half of it.
      waiting = waiting.concat(batch.filter((event) => !deleted.covers(event)));
      const whole = waiting.findLastIndex(({ metadata }) => !metadata.continues) + 1;
      await this.applyAll(waiting.splice(0, whole));

      // Long work lets requests in. After a few events it would only keep the next writer waiting.
      sinceTurn += batch.length;
      if (sinceTurn < TURN_AFTER_EVENTS) continue;
      sinceTurn = 0;
      await nextTurn();
    }
  }

  private async applyAll(events: readonly StoredEvent[]): Promise<void> {
    let last: StoredEvent | undefined;

    for (const event of events) {
      for (const projection of this.projections) {
        const preparing = projection.prepare?.(event);
        if (!preparing) continue;
        // Readers run while it waits, so what has been applied must be whole by then.
        this.publish(last);
        await preparing.catch(() => this.patiently(async () => projection.prepare?.(event)));
      }
      for (const projection of this.projections) projection.apply(event);
      last = event;
      this.applied += 1;
      this.uncommitted += 1;
    }
    this.publish(last);
  }

  /** A store that is away holds the read models up, and does not stop them. */
  private async patiently<T>(read: () => Promise<T>): Promise<T> {
    const { signal } = this.stopping;
    for (let failures = 0; ; failures++) {
      try {
        return await read();
      } catch (error) {
        if (!isUnavailable(error) || this.halted || signal.aborted) throw error;
        await backOff(failures, signal);
      }
    }
  }

  private publish(last: StoredEvent | undefined): void {
    if (!last) return;
    for (const projection of this.projections) projection.settle?.();
    const { position, stream, revision, metadata } = last;
    this.checkpoint = { position, stream, revision, correlationId: metadata.correlationId };

    if (this.uncommitted >= COMMIT_AFTER_EVENTS || this.database.needsScrub) this.commit();
    else this.commitSoon();

    const served = this.waiters.filter(({ position }) => this.hasReached(position));
    this.waiters = this.waiters.filter(({ position }) => !this.hasReached(position));
    for (const waiter of served) waiter.resolve();
  }

  private commitSoon(): void {
    this.commitTimer ??= setTimeout(() => {
      if (this.uncommitted <= LIGHT_TRAFFIC.events) this.commit();
      else
        this.commitTimer = setTimeout(
          () => this.commit(),
          COMMIT_AFTER_MS - LIGHT_TRAFFIC.ms,
        ).unref();
    }, LIGHT_TRAFFIC.ms).unref();
  }

  private commit(): void {
    clearTimeout(this.commitTimer);
    this.commitTimer = undefined;
    if (this.halted) return;

    try {
      this.database.commit(this.checkpoint);
      this.uncommitted = 0;
    } catch (error) {
      this.fail(error);
    }
  }

  /** Memory may now hold half an event, so nothing more is applied or saved. */
  private fail(error: unknown): void {
    if (this.halted) return;
    const message =
      error instanceof Refusal
        ? error.message
        : "Baton's read models have stopped. The server's log gives the cause.";
    const reason = error instanceof LogRewound ? error : unavailable(message);
    this.halt(this.database.guard.fault ?? reason);
    this.onFailure(error);
  }

  private halt(reason: Refusal): void {
    if (this.halted) return;
    this.halted = reason;
    for (const waiter of this.waiters.splice(0)) waiter.reject(reason);
    this.halts.emit(reason);
  }
}
