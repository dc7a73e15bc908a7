export interface FailureFacts {
  /** The same call may work later, with nothing changed. */
  readonly retryable: boolean;
  /** The wait that the provider asked for. */
  readonly retryAfterMs?: number;
  /** The mailbox, push subscription or webhook endpoint no longer exists: stop using it. */
  readonly addressGone?: boolean;
}

/** A failed call. Its message holds no credential or address, so it may be logged and shown. */
export class ProviderError extends Error {
  override readonly name = 'ProviderError';
  readonly retryable: boolean;
  readonly retryAfterMs: number | undefined;
  readonly addressGone: boolean;

  constructor(message: string, facts: FailureFacts) {
    super(message);
    this.retryable = facts.retryable;
    this.retryAfterMs = facts.retryAfterMs;
    this.addressGone = facts.addressGone ?? false;
  }
}

export function permanentFailure(message: string): ProviderError {
  return new ProviderError(message, { retryable: false });
}

export function passingFailure(message: string): ProviderError {
  return new ProviderError(message, { retryable: true });
}
