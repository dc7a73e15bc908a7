// A STOP is the number's, whoever has it, and is logged under the number's keyed hash alone.
import type { Instant } from '../../common/time.ts';

interface Keyword {
  /** The same when the provider reports one text again, so that an old START lifts no later STOP. */
  readonly reportId: string;
}

/** Their subject is the number's key. They are stored, so these shapes only grow. */
export interface StopEventData {
  NumberStopped: Keyword;
  NumberStarted: Keyword;
}

export interface Stops {
  keyOf(number: string): string;
  /** When the STOP that stands for the number with this key came. */
  stoppedAt(key: string): Instant | undefined;
}

export const STOPPED = {
  code: 'NO_CONSENT',
  reason: 'The phone number replied STOP, and gets no texts until it sends START.',
} as const;
