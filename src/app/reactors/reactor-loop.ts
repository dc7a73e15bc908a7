import type { Logger } from 'pino';
import { type Instant, NEVER, SECOND_MS } from '../../domain/common/time.ts';
import type { Views } from '../../projections/views.ts';
import type { Alarm, Clock } from '../clock.ts';
import type { Reactor, Round } from './reactor.ts';

const AT_ONCE = Number.NEGATIVE_INFINITY;
const RETRY = { firstMs: SECOND_MS, longestMs: 30 * SECOND_MS };

interface Host {
  readonly clock: Clock;
  readonly logger: Logger;
  readonly models: Pick<Views, 'runner'>;
}

export interface Loop {
  /** From now on the clock sets off its rounds. */
  start(): void;
  /** Waits for a round that is under way, and runs another if one is due. Returns whether it did. */
  runIfDue(): Promise<boolean>;
  /** Waits for a round that is under way. */
  stop(): Promise<void>;
}

/** Runs one reactor's rounds, one at a time, so that a slow reactor holds up no other. */
export class ReactorLoop<Deps> implements Loop {
  private round: Round | undefined;
  private running: Promise<void> | undefined;
  private alarm: Alarm | undefined;
  private dueAt: Instant = AT_ONCE;
  private retryAt: Instant = AT_ONCE;
  private failures = 0;
  private isStopped = false;

  constructor(
    private readonly app: Deps & Host,
    private readonly reactor: Reactor<Deps>,
  ) {}

  start(): void {
    this.alarm = this.app.clock.alarm(async () => void (await this.runIfDue()));
    this.app.models.runner.joins.add(() => this.wake());
    this.open();
    this.setAlarm();
  }

  async runIfDue(): Promise<boolean> {
    while (this.running) await this.running;
    const round = this.open();
    if (!round) this.dueAt = NEVER;

    const isDue = round !== undefined && this.nextAt <= this.app.clock.now();
    if (isDue) {
      this.running = this.run(round).finally(() => {
        this.running = undefined;
      });
      await this.running;
    }
    this.setAlarm();
    return isDue;
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    this.setAlarm();
    await this.running;
  }

  private get nextAt(): Instant {
    const isOver = this.isStopped || this.app.models.runner.failure !== undefined;
    return isOver ? NEVER : Math.max(this.dueAt, this.retryAt);
  }

  private open(): Round | undefined {
    if (!this.round && this.app.models.runner.isCurrent(this.reactor.needs)) {
      this.round = this.reactor.open(this.app, (at) => this.wake(at));
      this.wake();
    }
    return this.round;
  }

  private wake(at: Instant = AT_ONCE): void {
    if (at >= this.dueAt) return;
    this.dueAt = at;
    this.setAlarm();
  }

  private setAlarm(): void {
    this.alarm?.set(this.nextAt);
  }

  private async run(round: Round): Promise<void> {
    const { clock, logger } = this.app;
    this.dueAt = NEVER;
    try {
      this.wake((await round()) ?? NEVER);
      this.failures = 0;
      this.retryAt = AT_ONCE;
    } catch (err) {
      logger.error({ err, reactor: this.reactor.name }, 'Background work failed.');
      this.retryAt = clock.now() + Math.min(RETRY.firstMs * 2 ** this.failures++, RETRY.longestMs);
      this.wake();
    }
  }
}
