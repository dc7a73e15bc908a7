import { once } from 'node:events';
import { SECOND_MS } from '../../domain/common/time.ts';
import { passingFailure } from '../provider-error.ts';

export type Deadline = ReturnType<typeof deadline>;

/** A signal that aborts, with a `ProviderError` as its reason, on time-out or cancellation. */
export function deadline(host: string, timeoutMs: number, cancel: AbortSignal | undefined) {
  const controller = new AbortController();
  const { signal } = controller;
  const abort = (message: string) => controller.abort(passingFailure(message));
  const onCancel = () => abort(`The call to ${host} was cancelled.`);
  const onTimeout = () => abort(`${host} did not answer within ${timeoutMs / SECOND_MS} s.`);

  const timer = setTimeout(onTimeout, timeoutMs);
  if (cancel?.aborted) onCancel();
  cancel?.addEventListener('abort', onCancel);

  return {
    signal,

    /** For work that takes no signal. */
    race<T>(work: Promise<T>): Promise<T> {
      return Promise.race([work, once(signal, 'abort').then(() => Promise.reject(signal.reason))]);
    },

    release() {
      clearTimeout(timer);
      cancel?.removeEventListener('abort', onCancel);
    },
  };
}
