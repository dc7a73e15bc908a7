import { SECOND_MS } from '../../domain/common/time.ts';
import { type ProviderError, passingFailure } from '../provider-error.ts';

/** It passes, with a `ProviderError` as its reason, on time-out or cancellation. */
export class Deadline {
  reason: ProviderError | undefined;
  readonly release: () => void;
  readonly #listeners: ((reason: ProviderError) => void)[] = [];
  #signal: AbortSignal | undefined;

  constructor(host: string, timeoutMs: number, cancel: AbortSignal | undefined) {
    const onCancel = () => this.#pass(`The call to ${host} was cancelled.`);
    const onTimeout = () => this.#pass(`${host} did not answer within ${timeoutMs / SECOND_MS} s.`);

    const timer = setTimeout(onTimeout, timeoutMs);
    if (cancel?.aborted) onCancel();
    cancel?.addEventListener('abort', onCancel);
    this.release = () => {
      clearTimeout(timer);
      cancel?.removeEventListener('abort', onCancel);
    };
  }

  /** It is slow to make, so only those who ask get one. */
  get signal(): AbortSignal {
    if (this.#signal) return this.#signal;
    const controller = new AbortController();
    this.whenPassed((reason) => controller.abort(reason));
    this.#signal = controller.signal;
    return this.#signal;
  }

  whenPassed(listener: (reason: ProviderError) => void): void {
    if (this.reason) listener(this.reason);
    else this.#listeners.push(listener);
  }

  /** For work that takes no signal. */
  race<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      work.then(resolve, reject);
      this.whenPassed(reject);
    });
  }

  #pass(message: string): void {
    this.reason ??= passingFailure(message);
    for (const listener of this.#listeners.splice(0)) listener(this.reason);
  }
}
