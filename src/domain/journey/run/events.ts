// What a person's delivery stream says about their runs. It is stored, so these shapes only grow.
// Positions do not survive a restore, so an event is named by its reference (see `signal.ts`).
import type { Instant } from '../../common/time.ts';
import type { SendTrigger } from '../../message/events.ts';

/** What set a run off. `at` is when Baton had it. */
export interface RunTrigger extends SendTrigger {
  readonly key: string;
  /** When it happened. */
  readonly time: Instant;
  /** The trigger event. For an audience, the last that was logged before the entry. */
  readonly eventRef?: string;
  /** Sent with a public key, or with none. */
  readonly untrusted?: true;
  /** The order that the event is of. Its other events are the same trigger. */
  readonly orderId?: string;
  /** The day in the field that a date trigger went by. */
  readonly date?: string;
  /** What changed about the product whose SKU is the key. `revision` is in the products' stream. */
  readonly news?: { readonly revision: number; readonly oldPrice?: number };
}

export type EndCode =
  | 'FINISHED'
  | 'EXIT_STEP'
  | 'EXIT_EVENT'
  | 'GOAL'
  | 'DATE_CHANGED'
  | 'MERGED'
  | 'REPLACED'
  | 'TRIGGER_GONE'
  | 'STOPPED';

export type DeclineCode =
  | 'OPEN_RUN'
  | 'TOO_SOON'
  | 'NOT_IN_AUDIENCE'
  | 'AT_GOAL'
  | 'DATE_CAME_LATE'
  | 'TRIGGER_CHANGED'
  | 'ALREADY_TOLD'
  | 'LIMIT';

export interface Ending {
  readonly code: EndCode;
  readonly at: Instant;
  /** The event that ended it. */
  readonly eventRef?: string;
  /** The run that goes on in its place. */
  readonly successorId?: string;
}

/** `at` is when the step was due, so that a late worker shifts no later wait. */
interface OfStep {
  readonly runId: string;
  readonly stepId: string;
  readonly at: Instant;
}

export interface RunEventData {
  RunStarted: {
    readonly runId: string;
    readonly journeyId: string;
    readonly version: number;
    readonly trigger: RunTrigger;
  };
  /** It also answers the earlier triggers of its journey and stream. */
  RunDeclined: {
    readonly journeyId: string;
    readonly trigger: RunTrigger;
    readonly code: DeclineCode;
  };
  StepEntered: OfStep & { readonly until?: Instant; readonly sendId?: string };
  /** `path` counts from 0. `why` may hold the person's values. */
  StepLeft: OfStep & { readonly path?: number; readonly why?: readonly string[] };
  /** `sendId` is the message that it had queued. */
  RunEnded: Ending & { readonly runId: string; readonly sendId?: string };
}

export type RunEvent = {
  [Type in keyof RunEventData]: { readonly type: Type; readonly data: RunEventData[Type] };
}[keyof RunEventData];

const TYPES: Readonly<Record<keyof RunEventData, true>> = {
  RunStarted: true,
  RunDeclined: true,
  StepEntered: true,
  StepLeft: true,
  RunEnded: true,
};

export function isRunEvent<Event extends { readonly type: string }>(
  event: Event,
): event is Event & RunEvent {
  return Object.hasOwn(TYPES, event.type);
}
