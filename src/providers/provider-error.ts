export interface FailureFacts {
  /** The same call may work later, with nothing changed. */
  readonly retryable: boolean;
  /** The wait that the provider asked for. */
  readonly retryAfterMs?: number;
  /** The mailbox, push subscription or webhook endpoint no longer exists: stop using it. */
  readonly addressGone?: boolean;
  /** The mailbox takes no mail for now, as when it is full. */
  readonly isSoftBounce?: boolean;
  /** The fault lies with this message or its recipient, so other messages may go on. */
  readonly ofMessage?: boolean;
  /** The request went out and no answer came, so the provider may have acted on it. */
  readonly inDoubt?: boolean;
  /** The provider reported an error of its own, which it may have had after acting. */
  readonly mayHaveActed?: boolean;
  /** The codes of an answer that was put down to its message. Several alike suggest otherwise. */
  readonly codes?: string;
  /** The provider has a STOP from this phone number. */
  readonly hasOptedOut?: boolean;
}

/** A failed call. Its message holds no credential or address, so it may be logged and shown. */
export class ProviderError extends Error {
  override readonly name = 'ProviderError';
  readonly retryable: boolean;
  readonly retryAfterMs: number | undefined;
  readonly addressGone: boolean;
  readonly isSoftBounce: boolean;
  readonly ofMessage: boolean;
  readonly inDoubt: boolean;
  readonly mayHaveActed: boolean;
  readonly codes: string | undefined;
  readonly hasOptedOut: boolean;

  constructor(message: string, facts: FailureFacts) {
    super(message);
    this.retryable = facts.retryable;
    this.retryAfterMs = facts.retryAfterMs;
    this.addressGone = facts.addressGone ?? false;
    this.isSoftBounce = facts.isSoftBounce ?? false;
    this.ofMessage = facts.ofMessage ?? false;
    this.inDoubt = facts.inDoubt ?? false;
    this.mayHaveActed = facts.mayHaveActed ?? false;
    this.codes = facts.codes;
    this.hasOptedOut = facts.hasOptedOut ?? false;
  }
}

export function permanentFailure(message: string): ProviderError {
  return new ProviderError(message, { retryable: false });
}

export function passingFailure(message: string): ProviderError {
  return new ProviderError(message, { retryable: true });
}

/** This message can never be sent. */
export function messageFailure(message: string): ProviderError {
  return new ProviderError(message, { retryable: false, ofMessage: true });
}

export function inDoubt({ message, retryable }: ProviderError): ProviderError {
  return new ProviderError(message, { retryable, inDoubt: true });
}
