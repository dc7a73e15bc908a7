/** The subject of both is the skip's id. */
export interface SkipEventData {
  EventSkipped: Skip;
  SkipWithdrawn: { readonly reason: string };
}

export interface Skip {
  readonly model: string;
  readonly reason: string;
  /** The operator has taken on the loss of an opt-out, or of a part of an erasure. */
  readonly isForced?: true;
  /** These name the event in a way that a backup keeps, which a position does not. */
  readonly stream: string;
  readonly type: string;
  readonly correlationId: string;
  readonly digest: string;
}

/** The type of what a read model gets in place of a skipped event. It is never stored. */
export const LEFT_OUT = 'EventLeftOut';
