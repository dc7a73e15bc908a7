// `baton/client`: tracking and transactional messages, for your own servers.
import { BatonError, post, type TransportOptions } from './transport.ts';
import type { BatonEvent, FlushResult, Send, TransactionalMessage } from './types.ts';

export type * from './types.ts';
export { BatonError };

/** The server lists this many refused events of one request. */
const BATCH_SIZE_MAX = 1_000;
const TOO_LARGE = 413;

export interface ClientOptions extends TransportOptions {
  /** The data stream that events are filed under. */
  source?: string;
  /** Events in one request, up to 1,000. The default is 100. */
  batchSize?: number;
  /** How long an event waits for others. The default is 1,000. */
  flushAfterMs?: number;
  /** Events that may be waiting or under way. The default is 10,000. */
  queueSize?: number;
  /** Hears of events that Baton may not have. Each has its `messageId`, so it can be tracked again. */
  onError?(error: BatonError, events: BatonEvent[]): void;
}

interface Receipt {
  readonly data?: { readonly rejected?: readonly { index: number; reason: string }[] };
}

export class BatonClient {
  /** As JSON, so that a later change to an object does not change its event. */
  private waiting: string[] = [];
  private unsettled = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** One request follows another, since who is who depends on the order of events. */
  private sending = Promise.resolve();
  private tally: FlushResult = { delivered: 0, failed: 0 };
  private readonly batchSize: number;
  private readonly queueSize: number;

  constructor(private readonly options: ClientOptions) {
    const { url, key, batchSize = 100, queueSize = 10_000 } = options;
    if (!/^https?:\/\/./.test(url))
      throw new TypeError('"url" must start with http:// or https://.');
    if (!/^[!-~]+$/.test(key ?? '')) throw new TypeError('"key" must be a key of Baton.');
    if (!(Number.isInteger(batchSize) && batchSize >= 1 && batchSize <= BATCH_SIZE_MAX)) {
      throw new RangeError(`"batchSize" must be a whole number from 1 to ${BATCH_SIZE_MAX}.`);
    }
    if (!(queueSize >= 1)) throw new RangeError('"queueSize" must be 1 or more.');
    this.batchSize = batchSize;
    this.queueSize = queueSize;
  }

  /** Queues the event, and never throws. It answers `false`, and tells `onError`, if it cannot. */
  track(event: BatonEvent): boolean {
    const stamped = {
      ...event,
      messageId: event?.messageId || crypto.randomUUID(),
      timestamp: event?.timestamp ?? new Date(),
    };
    if (this.unsettled >= this.queueSize) {
      const message = `${this.queueSize} events are waiting for Baton already.`;
      return this.fail(new BatonError(message, 'QUEUE_FULL'), [stamped]);
    }
    try {
      this.waiting.push(JSON.stringify(stamped));
    } catch (error) {
      return this.fail(new BatonError(`The event is not JSON. ${error}`, 'REJECTED'), [stamped]);
    }

    this.unsettled += 1;
    if (this.waiting.length >= this.batchSize) this.dispatch();
    else this.timer ??= setTimeout(() => this.dispatch(), this.options.flushAfterMs ?? 1_000);
    return true;
  }

  /** Resolves when every event so far is delivered or given up, with the counts since the last flush. */
  async flush(): Promise<FlushResult> {
    this.dispatch();
    await this.sending;
    const { tally } = this;
    this.tally = { delivered: 0, failed: 0 };
    return tally;
  }

  /** Resolves once Baton has the message on disk. It does not wait for queued events. */
  async sendTransactional(input: TransactionalMessage): Promise<Send> {
    const { message, identity, data } = input;
    const idempotencyKey = input.idempotencyKey || crypto.randomUUID();
    if (!/^[!-~]([ -~]*[!-~])?$/.test(idempotencyKey)) {
      throw new TypeError('"idempotencyKey" goes in a header, so it must be printable ASCII.');
    }

    try {
      return await post<Send>(this.options, {
        path: `/transactional/${encodeURIComponent(message)}`,
        headers: { 'idempotency-key': idempotencyKey },
        body: JSON.stringify({ identity, data }),
      });
    } catch (error) {
      if (error instanceof BatonError) error.idempotencyKey = idempotencyKey;
      throw error;
    }
  }

  private dispatch(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const batch = this.waiting;
    if (batch.length === 0) return;

    this.waiting = [];
    this.sending = this.sending.then(async () => {
      await this.deliver(batch);
      this.unsettled -= batch.length;
    });
  }

  private async deliver(batch: readonly string[]): Promise<void> {
    const { url, source = 'default' } = this.options;
    const eventsIn = (texts: readonly string[]) => texts.map((text) => JSON.parse(text));

    try {
      const path = `/collect/json/${encodeURIComponent(source)}`;
      const { data } = await post<Receipt>(this.options, { path, body: `[${batch}]` });
      if (!data?.rejected)
        throw new BatonError(`${url} does not answer as Baton does.`, 'UNREACHABLE');

      this.tally.delivered += batch.length - data.rejected.length;
      for (const { index, reason } of data.rejected) {
        this.fail(new BatonError(reason, 'REJECTED'), eventsIn(batch.slice(index, index + 1)));
      }
    } catch (thrown) {
      const error =
        thrown instanceof BatonError ? thrown : new BatonError(`${thrown}`, 'UNREACHABLE');
      if (error.status !== TOO_LARGE || batch.length === 1) {
        this.fail(error, eventsIn(batch));
        return;
      }
      const half = Math.ceil(batch.length / 2);
      await this.deliver(batch.slice(0, half));
      await this.deliver(batch.slice(half));
    }
  }

  private fail(error: BatonError, events: BatonEvent[]): false {
    this.tally.failed += events.length;
    const { onError = logLoss } = this.options;
    try {
      onError(error, events);
    } catch (thrown) {
      // It must not stop the batches that follow.
      console.error(thrown);
    }
    return false;
  }
}

function logLoss({ message }: BatonError, { length }: readonly BatonEvent[]): void {
  console.error(`Baton: ${length} of your events may not be stored. ${message}`);
}
