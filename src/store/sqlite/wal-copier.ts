import { Worker } from 'node:worker_threads';
import { DRIVER_PATH } from '../../sqlite/driver.ts';

const IDLE = 0;
const WANTED = 1;
const COPYING = 2;

// Inline and without imports of Baton's own, so that it runs alike from the source and the build.
const WORKER = `
  const { parentPort, workerData } = require('node:worker_threads');
  const { library, file, state } = workerData;
  const Database = require(library);

  function copy() {
    const sql = new Database(file, { fileMustExist: true, timeout: 0 });
    try {
      sql.pragma('wal_checkpoint(PASSIVE)');
    } finally {
      sql.close();
    }
  }

  parentPort.on('message', () => {
    if (Atomics.compareExchange(state, 0, ${WANTED}, ${COPYING}) !== ${WANTED}) return;
    try {
      copy();
    } catch {
      // The writer meets a fault of the disk or the file too, and reports it.
    }
    Atomics.store(state, 0, ${IDLE});
    Atomics.notify(state, 0);
  });
`;

/**
 * Copies a write-ahead log into its file from another thread, since the disk syncs of a checkpoint
 * would hold up every request. Nothing rests on it: the writer copies whatever is left.
 */
export class WalCopier {
  private readonly state = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private worker: Worker | undefined;

  constructor(private readonly file: string) {}

  /** Begins a pass, unless one is under way. */
  start(): void {
    if (Atomics.compareExchange(this.state, 0, IDLE, WANTED) !== IDLE) return;
    this.worker ??= this.spawn();
    this.worker.postMessage('copy');
  }

  /** Blocks until the other thread has let go of the file. It stays away until the next `start`. */
  stop(): void {
    Atomics.compareExchange(this.state, 0, WANTED, IDLE);
    Atomics.wait(this.state, 0, COPYING);
  }

  close(): void {
    this.stop();
    void this.worker?.terminate();
    this.worker = undefined;
  }

  private spawn(): Worker {
    const workerData = { library: DRIVER_PATH, file: this.file, state: this.state };
    const worker = new Worker(WORKER, { eval: true, execArgv: [], workerData });
    worker.on('error', () => Atomics.store(this.state, 0, IDLE)).unref();
    return worker;
  }
}
