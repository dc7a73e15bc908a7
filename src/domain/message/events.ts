// What a person's delivery stream says about sends. It is stored, so these shapes only grow.
import type { EventType } from '../activity/schema.ts';
import type { JsonObject } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import type { ObstacleCode } from '../decision/eligibility.ts';
import type { Delivery, Why } from '../decision/events.ts';
import type { OriginKind, Policy } from '../experience/experience.ts';
import type { Channel } from '../experience/vehicle.ts';

export type Cause =
  'OPENING' | 'EVENT' | 'TIME' | 'EDIT' | 'DELIVERY' | 'UNDO' | 'BROADCAST' | 'CALL' | 'PRODUCT';

/** What set a send off. */
export interface SendTrigger {
  readonly cause: Cause;
  readonly at: Instant;
  readonly eventType?: EventType;
  readonly importId?: string;
  /** It would not have come about without events that anyone could have sent. */
  readonly unproven?: true;
}

/** What a step of a send rested on. */
export type Basis = Pick<Why, 'configRevision' | 'experienceVersion' | 'grounds'>;

export type HoldCode =
  | 'IMPORT'
  | 'QUIET_HOURS'
  | 'CHANNEL_CAP'
  | 'UNREACHABLE'
  | 'UNTRUSTED_CEILING'
  | 'NO_COUPON'
  | 'OTHER_SEND'
  | 'TEST'
  | 'PROVIDER';

export type SkipCode =
  | ObstacleCode
  | 'UNPUBLISHED'
  | 'CANCELLED'
  | 'EMPTY_CART'
  | 'PRODUCT_CHANGED'
  | 'BOUGHT'
  | 'UNTRUSTED'
  | 'BOUNCED'
  | 'IMPORTED'
  | 'OLD_EVENT'
  | 'UNDONE'
  | 'ALREADY_SENT'
  | 'OTHER_VARIANT'
  | 'REORDERED'
  | 'UNLIKELY'
  | 'RESTORED'
  | 'EXPIRED';

/** A `reason` or `reply` holds nothing personal. */
export interface Reasoned<Code> {
  readonly code: Code;
  readonly reason: string;
}

export type Skip = Reasoned<SkipCode>;

export interface Hold extends Reasoned<HoldCode> {
  readonly until: Instant;
  /** With `NO_COUPON`, the pool that it waits for. */
  readonly poolId?: string;
}

interface OfSend {
  /** It is also the id of the message, and of the decision once that is delivered. */
  readonly sendId: string;
}

/** What a provider's refusal adds to a send's record. */
export interface RefusalFacts {
  /** Its codes, if it was put down to this message. */
  readonly codes?: string;
  /** It came with an error after which the message may have left all the same. */
  readonly mayHaveLeft?: true;
}

export interface SendEventData {
  SendQueued: OfSend & {
    readonly experienceId: string;
    /** Without it, an audience entry set it off. */
    readonly origin?: OriginKind;
    /** Without it, it is marketing. */
    readonly policy?: Policy;
    /** A person gets one message for each key. It holds nothing personal. */
    readonly key?: string;
    /** The run of a journey that it is a step of. */
    readonly runId?: string;
    /** What its templates see as `data`. */
    readonly data?: JsonObject;
    /** The key of the mailbox that it is for, if not the person's current one. */
    readonly toKey?: string;
    /** It asks the person to confirm a sign-up, which anyone could have made. */
    readonly isConfirmation?: true;
    /** It is not looked at until its origin releases it. */
    readonly parked?: Reasoned<HoldCode>;
    /** The same for variants of each other in a stage. */
    readonly variantsId?: string;
    readonly channel: Channel;
    /** The key of the cookie of the unproven browser that it is for, if not for the person. */
    readonly browser?: string;
    readonly trigger: SendTrigger;
    /** The experience that it followed when it was queued. */
    readonly afterId?: string;
    /** The entry, or the delivery that the experience follows. */
    readonly waitFrom?: Instant;
    readonly dueAt: Instant;
    readonly basis: Basis;
  };
  /** It also ends a claim whose message the provider did not take. */
  SendHeld: OfSend & Hold & RefusalFacts;
  /** A parked send may go, as this experience. */
  SendReleased: OfSend & { readonly experienceId: string; readonly dueAt: Instant };
  /** Without a basis, it rests on what its queuing did. */
  SendSkipped: OfSend & Skip & { readonly basis?: Basis };
  /** One worker is about to call the provider. */
  SendClaimed: OfSend & {
    readonly attemptId: string;
    readonly leaseUntil: Instant;
    readonly delivery: Delivery;
    readonly address?: string;
    /** The keyed hash of an email address or a phone number. */
    readonly addressKey?: string;
    readonly subject?: string;
  };
  SendAccepted: OfSend & { readonly reply: string; readonly externalId?: string };
  SendRefused: OfSend & RefusalFacts & { readonly reply: string };
  /** The provider may have taken it. It counts as delivered, and is not tried again unasked. */
  SendUnconfirmed: OfSend & { readonly reason: string };
  /** A send that had failed, or was unconfirmed, waits for another try. */
  SendReopened: OfSend & { readonly reason: string };
}

export type SendEvent = {
  [Type in keyof SendEventData]: { readonly type: Type; readonly data: SendEventData[Type] };
}[keyof SendEventData];

export interface SendingEventData extends SendEventData {
  PushSubscriptionEnded: { readonly endpoint: string };
  /** In a stream of its own, whose revision keeps the hourly ceiling exact across nodes. */
  UntrustedMailCounted: Record<string, never>;
}

const TYPES: Readonly<Record<keyof SendEventData, true>> = {
  SendQueued: true,
  SendHeld: true,
  SendReleased: true,
  SendSkipped: true,
  SendClaimed: true,
  SendAccepted: true,
  SendRefused: true,
  SendUnconfirmed: true,
  SendReopened: true,
};

export function isSendEvent<Event extends { readonly type: string }>(
  event: Event,
): event is Event & SendEvent {
  return Object.hasOwn(TYPES, event.type);
}
