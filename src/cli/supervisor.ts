import { setTimeout as sleep } from 'node:timers/promises';
import type { App } from '../app/app.ts';
import { SECOND_MS } from '../domain/common/time.ts';
import { FileFault } from '../projections/file-guard.ts';
import { Unfoldable } from '../projections/unfoldable.ts';
import { LogRewound } from '../store/errors.ts';
import { openNode, type Surroundings } from './node.ts';
import type { ProcessSettings } from './settings.ts';
import { Teardown } from './teardown.ts';

const RETRY_MS = 2 * SECOND_MS;

/** Takes an app that has just been opened to the point where it is ready. */
type BringUp = (app: App, teardown: Teardown) => Promise<void>;

type Fault = FileFault | LogRewound | Unfoldable;

const isFault = (error: unknown): error is Fault =>
  error instanceof FileFault || error instanceof LogRewound || error instanceof Unfoldable;

/**
 * Keeps one node open. When its read models' file fails, or the log loses events, memory no longer
 * agrees with them. So the node is closed and opened again: that replays from the last commit, or
 * rebuilds a file that is damaged or ahead of the log. After an event that cannot be folded it
 * keeps trying, and so goes on by itself once that event has been skipped.
 */
export class Supervisor {
  private current: App | undefined;
  private teardown = new Teardown();
  private reopening: Promise<void> | undefined;
  private readonly stopping = new AbortController();

  constructor(
    private readonly settings: ProcessSettings,
    private readonly surroundings: Surroundings,
    private readonly bringUp: BringUp,
  ) {}

  get app(): App {
    if (!this.current) throw new Error('The node has not been opened.');
    return this.current;
  }

  async start(): Promise<void> {
    try {
      await this.open();
    } catch (error) {
      // The second opening names the event, and whoever started the node should hear of it.
      if (error instanceof Unfoldable)
        return error.suspectsUntil ? this.open() : Promise.reject(error);
      if (!this.current || !isFault(error)) throw error;
      await this.reopen(error);
    }
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    // A rebuild may be long, and the next start goes on with it.
    if (this.reopening) await this.app.models.runner.stop();
    await this.reopening;

    // The store may have gone away between a job's write and the reading of it.
    const giveUp = () => {
      this.current?.models.runner.refuseWaits();
      deadline = setTimeout(giveUp, RETRY_MS);
    };
    let deadline = setTimeout(giveUp, this.settings.limits.drainSeconds * SECOND_MS);
    await this.teardown.run().finally(() => clearTimeout(deadline));
  }

  private open(): Promise<void> {
    const teardown = new Teardown();
    this.teardown = teardown;

    return teardown.guard(async () => {
      const app = await openNode(this.settings, this.surroundings, teardown);
      this.current = app;
      this.stopping.signal.throwIfAborted();
      await this.bringUp(app, teardown);

      const { file, runner } = app.models;
      if (file.fault) throw file.fault;
      if (isFault(runner.failure)) throw runner.failure;

      const onStop = (reason: unknown) => {
        if (isFault(reason)) this.reopening ??= this.reopen(reason);
      };
      file.faults.add(onStop);
      runner.halts.add(onStop);
    });
  }

  private async reopen(fault: Fault): Promise<void> {
    const { signal } = this.stopping;
    const { logger } = this.app;
    const isDamage = fault instanceof FileFault && fault.isDamage;
    const needsHelp = !isDamage && !(fault instanceof LogRewound);
    if (isDamage) logger.warn('Rebuilding the read models, because their file is damaged.');

    for (let waitMs = needsHelp ? RETRY_MS : 0; !signal.aborted; waitMs = RETRY_MS) {
      try {
        await sleep(waitMs, undefined, { signal });
        await this.teardown.run();
        await this.open();
        logger.info('The read models are running again.');
        break;
      } catch (err) {
        if (!signal.aborted) logger.warn({ err }, 'Could not open the node; trying again.');
      }
    }
    this.reopening = undefined;
  }
}
