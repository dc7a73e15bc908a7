import type { Limits } from '../../domain/common/limits.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { SECOND_MS } from '../../domain/common/time.ts';
import { unavailable } from '../../store/errors.ts';
import type { Position } from '../../store/event-store.ts';
import type { Runner } from '../runner.ts';
import { type Asker, DamagedFile, Duck } from './duck.ts';
import { Folder } from './files.ts';
import { Indexer, type Sources } from './indexer.ts';
import { Tables } from './tables.ts';

/** A shorter backlog waits for the next question, so a small server may never load DuckDB. */
const BACKLOG_MIN = 10_000;
/** What a restart may have to read again: rows in memory, and events of the log. */
const UNSAVED = { rows: 50_000, events: 200_000 };
/** A round and a save each go over the whole table, so a large one takes them in longer strides. */
const STRIDE = { growsFromRows: 1_000_000, max: 8 };
/** The files are cleared of replaced rows once this share of them may be such. */
const REPLACED_SHARE_MAX = 0.25;

interface Dependencies extends Omit<Sources, 'signal'> {
  readonly folder: string;
  readonly limits: Limits;
  readonly runner: Pick<Runner, 'position' | 'applied' | 'caughtUp' | 'save'>;
  onStartOver?(message: string): void;
}

/** Every event, in DuckDB. Questions and upkeep take turns, so each sees the table whole. */
export class EventTable {
  /** A node that is never asked, such as a worker, has no need to keep up. */
  expectsQuestions = true;
  private readonly folder: Folder;
  private readonly closing = new AbortController();
  private indexer: Indexer | undefined;
  private lastTurn: Promise<unknown>;
  private questions = 0;
  /** How many events the runner had applied when the table was last level with it. */
  private appliedWhenLevel = 0;
  private isBehind: boolean;

  constructor(private readonly dependencies: Dependencies) {
    const { folder, pending, runner } = dependencies;
    this.folder = new Folder(folder);
    if (!this.folder.holds(pending.saved)) this.startOver('is missing');
    const { unfilled, wasBehind = false } = pending.saved;
    this.isBehind = wasBehind || unfilled + pending.changed.undone.size >= BACKLOG_MIN;
    this.appliedWhenLevel = runner.applied;
    // If this fails, so does the next erasure, which tries again.
    this.lastTurn = this.folder.keepOnly(pending.saved).catch(() => {});
  }

  /** Whether there is enough to do that it should not wait for a question. */
  get needsUpkeep(): boolean {
    const { pending, runner } = this.dependencies;
    const backlog = runner.applied - this.appliedWhenLevel + pending.stale.undone.size;
    return this.expectsQuestions && (this.isBehind || backlog >= BACKLOG_MIN);
  }

  get needsScrub(): boolean {
    return this.dependencies.pending.erasures > 0;
  }

  /** One bounded round of catching up. */
  async catchUpSome(): Promise<void> {
    await this.inTurn((indexer) => this.advance(indexer, this.dependencies.runner.position));
  }

  /** Resolves once the files hold nothing of those who had been erased at the call. */
  async scrub(): Promise<void> {
    const { pending } = this.dependencies;
    if (!this.needsScrub) return;

    await this.queued(async () => {
      const { erasures } = pending;
      if (erasures === 0) return;
      if (pending.saved.owners === null) this.dropMemory();
      else await this.purge();
      await this.folder.keepOnly(pending.saved);
      pending.erasures -= erasures;
    });
  }

  /** `work` sees every write that was acknowledged before the call, on any node. */
  async read<T>(work: (asker: Asker) => Promise<T>): Promise<T> {
    const { runner, limits } = this.dependencies;
    if (this.questions >= limits.reportsAtOnce) throw tooMany(limits);
    this.questions += 1;

    try {
      await runner.caughtUp();
      const { position } = runner;
      const patienceEnd = performance.now() + limits.reportSeconds * SECOND_MS;
      do {
        const answer = await this.inTurn(async (indexer) =>
          (await this.advance(indexer, position)) ? [await work(indexer.tables.duck.asker())] : [],
        );
        if (answer.length > 0) return answer[0] as T;
      } while (performance.now() < patienceEnd);
      throw unavailable('Reports are still catching up with the events. Try again in a minute.');
    } finally {
      this.questions -= 1;
    }
  }

  async close(): Promise<void> {
    this.closing.abort(unavailable('Baton is shutting down.'));
    this.indexer?.tables.duck.interrupt();
    await this.lastTurn;

    const { indexer } = this;
    // What cannot be saved is read from the log again.
    if (indexer?.tables.freshRows) await this.save(indexer, false).catch(() => {});
    this.dropMemory();
  }

  /** Answers whether the table has come as far as `end`. */
  private async advance(indexer: Indexer, end: Position | undefined): Promise<boolean> {
    const { applied } = this.dependencies.runner;
    try {
      await indexer.round(end, this.stride);
      await this.saveIfDue(indexer);
    } catch (error) {
      this.dropMemory();
      throw error;
    }

    this.isBehind = indexer.unfilled > 0 || (indexer.position ?? '') < (end ?? '');
    if (!this.isBehind) this.appliedWhenLevel = applied;
    return !this.isBehind;
  }

  private get savedRows(): number {
    return this.dependencies.pending.saved.events.reduce((sum, { rows }) => sum + rows, 0);
  }

  private get stride(): number {
    return Math.min(Math.max(1, Math.floor(this.savedRows / STRIDE.growsFromRows)), STRIDE.max);
  }

  private async saveIfDue(indexer: Indexer): Promise<void> {
    const { tables, eventsRead, rowsReplaced } = indexer;
    const unsaved = Math.max(tables.freshRows / UNSAVED.rows, eventsRead / UNSAVED.events);
    if (unsaved < this.stride) return;
    await this.save(indexer, rowsReplaced > this.savedRows * REPLACED_SHARE_MAX);
  }

  /** Files that cannot be written again, as on a full disk, are given up. */
  private async purge(): Promise<void> {
    try {
      await this.withIndexer(async (indexer) => {
        await indexer.round(this.dependencies.runner.position);
        await this.save(indexer, true);
      });
    } catch (error) {
      this.closing.signal.throwIfAborted();
      this.startOver(`could not be rewritten after an erasure (${error})`);
    }
  }

  private async save(indexer: Indexer, purges: boolean): Promise<void> {
    const { pending, runner } = this.dependencies;
    const files = await indexer.tables.save(purges);
    pending.markSaved({ ...files, ...indexer.progress, wasBehind: this.isBehind });
    indexer.eventsRead = 0;
    if (purges) indexer.rowsReplaced = 0;

    runner.save();
    await this.folder.keepOnly(files);
  }

  private inTurn<T>(work: (indexer: Indexer) => Promise<T>): Promise<T> {
    return this.queued(() => this.withIndexer(work, { survivesRefusal: true }));
  }

  private queued<T>(work: () => Promise<T>): Promise<T> {
    const result = this.lastTurn.then(work);
    this.lastTurn = result.catch(() => {});
    return result;
  }

  /** A damaged file costs the table its files, and the work is tried once more. */
  private async withIndexer<T>(
    work: (indexer: Indexer) => Promise<T>,
    { survivesRefusal = false } = {},
  ): Promise<T> {
    const { signal } = this.closing;
    for (let isRetry = false; ; isRetry = true) {
      try {
        signal.throwIfAborted();
        this.indexer ??= await this.open();
        return await work(this.indexer);
      } catch (error) {
        if (!(survivesRefusal && error instanceof Refusal)) this.dropMemory();
        signal.throwIfAborted();
        if (!(error instanceof DamagedFile) || isRetry) throw error;
        this.startOver('is damaged');
        await this.folder.keepOnly(this.dependencies.pending.saved);
      }
    }
  }

  private async open(): Promise<Indexer> {
    const { limits, pending } = this.dependencies;
    const duck = await Duck.open(this.folder.path, limits);
    try {
      const tables = await Tables.open(duck, this.folder, pending.saved);
      return new Indexer(tables, { ...this.dependencies, signal: this.closing.signal });
    } catch (error) {
      duck.close();
      throw error;
    }
  }

  /** Memory may hold half a round, so the next one starts from the files. */
  private dropMemory(): void {
    this.indexer?.tables.duck.close();
    this.indexer = undefined;
    this.dependencies.pending.rewind();
  }

  private startOver(why: string): void {
    const { pending, runner, onStartOver } = this.dependencies;
    onStartOver?.(`Rebuilding the table of events, because a file of it ${why}.`);
    pending.startOver(runner.position);
    this.isBehind = true;
  }
}

function tooMany({ reportsAtOnce }: Limits): Refusal {
  const message = `${reportsAtOnce} questions about events are under way already. Try again shortly.`;
  return new Refusal(message, { code: 'OVERLOADED', retryAfterSeconds: 1, limit: 'reportsAtOnce' });
}
