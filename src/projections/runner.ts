import { setImmediate as nextTurn } from 'node:timers/promises';
import { Refusal } from '../domain/common/refusal.ts';
import { isEvent } from '../domain/log/events.ts';
import { LogRewound, unavailable } from '../store/errors.ts';
import type { EventStore, Position, StoredEvent } from '../store/event-store.ts';
import { backOff, isUnavailable } from '../store/followers.ts';
import type { Checkpoint, ReadDatabase } from './database.ts';
import type { ErasedEvents } from './erasures/erased-events.ts';
import { Listeners } from './listeners.ts';
import { Portions } from './portions.ts';
import type { Projection } from './projection.ts';
import type { Skips } from './skips.ts';
import { isFaultOfFolding, Unfoldable } from './unfoldable.ts';

const TURN_AFTER_EVENTS = 100;
/** A commit holds up every request, so light traffic gets small ones. A backlog gains from more. */
const COMMIT_AFTER = { ms: 100, events: 1_000, mostMs: 2_000 };
/** How many a model that is behind reads at a time. */
const REPLAY_EVENTS = 1_000;
/** It sorts before every position. */
const START: Position = '';
const CHECKPOINTS = 'checkpoints';
const SUSPECTS_UNTIL = 'suspectsUntil';

const shuttingDown = () => unavailable('Baton is shutting down.');

export interface Follower<Name> {
  readonly name: Name;
  readonly projection: Projection;
  readonly isDerived?: true;
  /** That of the last event that it had applied when it was opened. */
  readonly checkpoint: Position | undefined;
}

export function loadCheckpoints(database: ReadDatabase): Partial<Record<string, Position>> {
  return database.load(CHECKPOINTS) ?? {};
}

/** What of the log the read models do not get. */
export interface Omissions {
  readonly deleted: ErasedEvents;
  readonly skips: Skips;
}

interface Waiter {
  isServed(): boolean;
  resolve(): void;
  reject(error: unknown): void;
}

/**
 * Follows the log into the projections, and tells writers when their events are visible. A model
 * whose checkpoint is behind the others' replays the log beside them, and then joins them.
 */
export class Runner<Name extends string = string> {
  /** How many events it has applied since it started. */
  applied = 0;
  readonly halts = new Listeners<Refusal>();
  /** Tells of each run of events, once readers can see it. */
  readonly advances = new Listeners<readonly StoredEvent[]>();
  /** The checkpoints of the models that are catching up. */
  readonly behind = new Map<Name, Position>();
  /** Tells of those that have caught up. */
  readonly joins = new Listeners<readonly Name[]>();
  private live: readonly Follower<Name>[];
  private readonly suspectsUntil: Position;
  private applying = Promise.resolve();
  private checkpoint: Checkpoint | undefined;
  private uncommitted = 0;
  private hasBacklog = false;
  private commitTimer: NodeJS.Timeout | undefined;
  private waiters: Waiter[] = [];
  private halted: Refusal | undefined;
  private readonly stopping = new AbortController();
  private readonly running: Promise<void>;
  private catchingUp: Promise<void> | undefined;

  constructor(
    private readonly store: EventStore,
    private readonly database: ReadDatabase,
    private readonly followers: readonly Follower<Name>[],
    private readonly omissions: Omissions,
    private readonly onFailure: (error: unknown) => void,
  ) {
    this.checkpoint = database.load('checkpoint');
    this.suspectsUntil = database.load(SUSPECTS_UNTIL) ?? START;
    for (const { name, checkpoint } of followers) {
      if (checkpoint !== this.position) this.behind.set(name, checkpoint ?? START);
    }
    this.live = this.liveFollowers();

    database.beforeCommit(() => this.saveCheckpoints());
    database.settleRequests.add(() => this.settle(this.live, []));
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
    return this.until(() => this.checkpoint !== undefined && this.checkpoint.position >= position);
  }

  /** Whether none of these models is catching up, or none at all. A model never falls behind again. */
  isCurrent(names?: readonly Name[]): boolean {
    return this.behind.size === 0 || (names?.every((name) => !this.behind.has(name)) ?? false);
  }

  current(names?: readonly Name[]): Promise<void> {
    return this.until(() => this.isCurrent(names));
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

  /** Refuses whoever is waiting for an event to be visible, since its store may never return. */
  refuseWaits(reason: Refusal = shuttingDown()): void {
    for (const waiter of this.waiters.splice(0)) waiter.reject(reason);
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
    await this.catchingUp;
    this.commit();
    this.halt(shuttingDown());
  }

  private get isStopped(): boolean {
    return this.halted !== undefined || this.stopping.signal.aborted;
  }

  private async follow(): Promise<void> {
    // Whoever made the runner first adds their listeners.
    await nextTurn();
    const { deleted } = this.omissions;
    const portions = new Portions(this.suspectsUntil);
    const apply = (run: readonly StoredEvent[]) =>
      this.exclusively(() => this.applyAll(this.live, run, (applied) => this.publish(applied)));
    this.catchingUp = this.catchUpAll().catch((error) => this.fail(error));
    let waiting: StoredEvent[] = [];
    let sinceTurn = 0;

    for await (const batch of this.store.follow(this.checkpoint?.position, this.stopping.signal)) {
      if (this.halted) return;
      // The start of a change is held back until its end arrives, so no reader sees half of it.
      waiting = waiting.concat(batch.filter((event) => !deleted.covers(event)));
      const whole = waiting.findLastIndex(({ metadata }) => !metadata.continues) + 1;
      const events = waiting.splice(0, whole);
      this.applied += events.length;
      this.hasBacklog = true;
      await portions.apply(events, apply);
      this.hasBacklog = false;

      // Long work lets requests in. After a few events it would only keep the next writer waiting.
      sinceTurn += batch.length;
      if (sinceTurn < TURN_AFTER_EVENTS) continue;
      sinceTurn = 0;
      await nextTurn();
    }
  }

  /**
   * Models with the same checkpoint share a pass. The one that is furthest on goes first, since a
   * model starts afresh with each that it depends on, and so is never ahead of it.
   */
  private async catchUpAll(): Promise<void> {
    const checkpoints = [...new Set(this.behind.values())].sort().reverse();

    for (const checkpoint of checkpoints) {
      const group = this.followers.filter(({ name }) => this.behind.get(name) === checkpoint);
      const portions = new Portions(this.suspectsUntil);
      const isNearEnd = () => this.replayPage(group, portions);
      while (!this.isStopped && !(await isNearEnd())) await nextTurn();

      // The others stand still for the last few events, so that the group can join them.
      await this.exclusively(async () => {
        while (!this.isStopped && !(await isNearEnd()));
        if (!this.isStopped) this.join(group);
      });
    }
  }

  /** Answers whether the group has come as far as the others had when it began. */
  private async replayPage(group: readonly Follower<Name>[], portions: Portions) {
    const end = this.position ?? START;
    const after = group.map(({ name }) => this.behind.get(name)).at(0) || undefined;
    const page = await this.patiently(() => this.store.readAll(after, REPLAY_EVENTS));
    const due = page.filter(({ position }) => position <= end);
    const events = due.filter((event) => !this.omissions.deleted.covers(event));

    const advance = (run: readonly StoredEvent[]) => {
      const last = run.at(-1);
      if (!last) return;
      this.settle(group, run);
      for (const { name } of group) this.behind.set(name, last.position);
    };
    await portions.apply(events, (run) => this.applyAll(group, run, advance));

    advance(due);
    if (events.some((event) => isEvent(event, 'ProfileErased'))) this.database.requestScrub();
    this.requestCommit();
    return page.length === 0 || due.length < page.length || due.at(-1)?.position === end;
  }

  private join(group: readonly Follower<Name>[]): void {
    for (const { name } of group) this.behind.delete(name);
    this.live = this.liveFollowers();
    this.commit();
    this.joins.emit(group.map(({ name }) => name));
    this.serveWaiters();
  }

  private liveFollowers(): Follower<Name>[] {
    return this.followers.filter(({ name }) => !this.behind.has(name));
  }

  private exclusively(work: () => Promise<void>): Promise<void> {
    this.applying = this.applying.then(work);
    return this.applying;
  }

  private async applyAll(
    followers: readonly Follower<Name>[],
    events: readonly StoredEvent[],
    publish: (run: readonly StoredEvent[]) => void,
  ): Promise<void> {
    if (this.halted) throw this.halted;
    const { skips } = this.omissions;
    const run: StoredEvent[] = [];
    const preparers = followers.filter(({ projection }) => projection.prepare);

    for (const event of events) {
      let model = '';
      try {
        for (const { name, projection } of preparers) {
          model = name;
          const preparing = projection.prepare?.(skips.seenBy(name, event));
          if (!preparing) continue;
          // Readers and commits run while it waits, so what has been applied must be whole by then.
          publish(run.splice(0));
          const again = async () => projection.prepare?.(skips.seenBy(name, event));
          await preparing.catch(() => this.patiently(again));
        }
        for (const { name, projection } of followers) {
          model = name;
          projection.apply?.(skips.seenBy(name, event));
        }
      } catch (error) {
        throw isFaultOfFolding(error) ? Unfoldable.at(event, model, error) : error;
      }
      run.push(event);
      this.uncommitted += 1;
    }
    publish(run);
  }

  private settle(followers: readonly Follower<Name>[], run: readonly StoredEvent[]): void {
    for (const follower of followers) {
      try {
        follower.projection.settle?.();
      } catch (error) {
        throw isFaultOfFolding(error) ? this.blame(follower, run, error) : error;
      }
    }
    for (const { projection } of followers) projection.announce?.();
  }

  /** A model that fails to settle has not said at which event. */
  private blame({ name, isDerived }: Follower<Name>, run: readonly StoredEvent[], error: unknown) {
    const last = run.at(-1);
    if (!last) return error;
    if (run.length > 1 && last.position > this.suspectsUntil)
      return Unfoldable.upTo(last, name, error);

    const taker = isDerived ? 'profiles' : name;
    const event = run.find((each) => this.omissions.skips.seenBy(taker, each) === each) ?? last;
    return Unfoldable.at(event, name, error, taker);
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

  private publish(run: readonly StoredEvent[]): void {
    const last = run.at(-1);
    if (!last) return;
    this.settle(this.live, run);
    const { position, stream, revision, metadata } = last;
    this.checkpoint = { position, stream, revision, correlationId: metadata.correlationId };
    this.requestCommit();
    this.serveWaiters();
    this.advances.emit(run);
  }

  private until(isServed: () => boolean): Promise<void> {
    if (this.halted) return Promise.reject(this.halted);
    if (isServed()) return Promise.resolve();
    return new Promise((resolve, reject) => this.waiters.push({ isServed, resolve, reject }));
  }

  private serveWaiters(): void {
    const served = this.waiters.filter(({ isServed }) => isServed());
    this.waiters = this.waiters.filter(({ isServed }) => !isServed());
    for (const waiter of served) waiter.resolve();
  }

  private saveCheckpoints(): void {
    const positionOf = (name: Name) => this.behind.get(name) ?? this.position;
    const checkpoints = this.followers.map(({ name }) => [name, positionOf(name)]);
    this.database.save(CHECKPOINTS, Object.fromEntries(checkpoints));
  }

  private requestCommit(): void {
    if (this.database.needsScrub) this.commit();
    else this.commitSoon();
  }

  private commitSoon(): void {
    if (this.commitTimer) return;
    const latest = performance.now() + COMMIT_AFTER.mostMs;

    this.commitTimer = setTimeout(() => {
      const mayWait = this.uncommitted < COMMIT_AFTER.events && performance.now() < latest;
      if (this.hasBacklog && mayWait) this.commitTimer?.refresh();
      else this.commit();
    }, COMMIT_AFTER.ms).unref();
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
    const reason =
      error instanceof LogRewound || error instanceof Unfoldable ? error : unavailable(message);
    this.halt(this.database.guard.fault ?? reason);
    this.onFailure(error);
    if (error instanceof Unfoldable && error.suspectsUntil) this.noteSuspects(error.suspectsUntil);
  }

  private noteSuspects(until: Position): void {
    try {
      this.database.abandon(SUSPECTS_UNTIL, until);
    } catch (error) {
      this.onFailure(error);
    }
  }

  private halt(reason: Refusal): void {
    if (this.halted) return;
    this.halted = reason;
    this.refuseWaits(reason);
    this.halts.emit(reason);
  }
}
