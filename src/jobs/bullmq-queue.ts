import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { SECOND_MS } from '../domain/common/time.ts';
import type { JobQueue, Ticket } from './job-queue.ts';

const PREFIX = 'baton';
/** How long a closing worker waits for Redis. A ticket left unreported is given out again. */
const LAST_REPORT_MS = 2 * SECOND_MS;

export interface BullmqOptions {
  readonly url: string;
  /** Keeps apart the Batons that share one Redis. */
  readonly name: string;
  readonly onError: (error: unknown) => void;
  /** How long a silent worker keeps a ticket. */
  readonly lockMs?: number;
}

/** A queue in Redis, which any number of nodes share. */
export class BullmqQueue implements JobQueue {
  private readonly client: Redis;
  private readonly queue: Queue;
  private readonly inHand = new Set<Promise<void>>();
  private consumer: { worker: Worker; client: Redis } | undefined;

  constructor(private readonly options: BullmqOptions) {
    this.client = this.connect();
    this.queue = new Queue(options.name, { connection: this.client, prefix: PREFIX });
    this.queue.on('error', options.onError);
  }

  /** While Redis is away it does nothing, rather than pile up tickets that will be added again. */
  async add({ id }: Ticket): Promise<void> {
    if (this.client.status === 'reconnecting') return;
    await this.queue.add(id, {}, { jobId: id, removeOnComplete: true, removeOnFail: true });
  }

  work(handle: (ticket: Ticket) => Promise<void>, concurrency: number): void {
    const { name, onError, lockMs = 15 * SECOND_MS } = this.options;
    const process = async ({ name: id }: { name: string }) => {
      const handled = handle({ id }).catch(onError);
      this.inHand.add(handled);
      await handled;
      this.inHand.delete(handled);
    };

    const client = this.connect();
    const worker = new Worker(name, process, {
      connection: client,
      prefix: PREFIX,
      concurrency,
      lockDuration: lockMs,
      stalledInterval: Math.ceil(lockMs / 3),
    });
    worker.on('error', onError);
    this.consumer = { worker, client };
  }

  async close(): Promise<void> {
    await this.stopWorking();
    await this.queue.close();
    this.client.disconnect();
  }

  /** A graceful close reports to Redis, and would wait for ever for one that goes away. */
  private async stopWorking(): Promise<void> {
    if (!this.consumer) return;
    const { worker, client } = this.consumer;

    const reported = worker.close(client.status !== 'ready');
    await Promise.all(this.inHand);
    await Promise.race([reported, sleep(LAST_REPORT_MS, undefined, { ref: false })]);
    client.disconnect();
    // A ticket may have been on its way when the close began.
    await Promise.all(this.inHand);
  }

  private connect(): Redis {
    return new Redis(this.options.url, {
      // BullMQ's blocking commands must outlast any number of reconnections.
      maxRetriesPerRequest: null,
      // After a failover the old primary keeps its connections, and the name leads to the new one.
      reconnectOnError: ({ message }) => message.includes('READONLY'),
    }).on('error', this.options.onError);
  }
}
