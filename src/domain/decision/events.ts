// What a person's delivery stream says about decisions. It is stored, so these shapes only grow.
import type { Instant } from '../common/time.ts';
import type { Candidate } from '../experience/candidates.ts';
import type { Finding } from './findings.ts';

export const TRIGGERS = ['decide', 'claim', 'send'] as const;
export type Trigger = (typeof TRIGGERS)[number];

export interface Draw {
  readonly experienceId: string;
  /** The conversion rate that was sampled for this person. */
  readonly rate: number;
}

/** What a decision rested on, as it was then. */
export interface Why {
  readonly trigger: Trigger;
  readonly url?: string;
  /** The revision of the `config` stream. */
  readonly configRevision: number;
  readonly experienceVersion: number;
  readonly priority: Candidate['priority'];
  /** The rules and values that put the person in the target. */
  readonly grounds: readonly string[];
  /** The values alone, where `grounds` is empty and is worked out from them. */
  readonly found?: readonly Finding[];
  /** How many equals were eligible, itself included. */
  readonly equals: number;
  /** Its own draw, then its best rivals'. Absent where nothing was left to chance. */
  readonly draws?: readonly Draw[];
}

/** What a decision was for. */
export interface Placement {
  readonly decisionId: string;
  readonly experienceId: string;
  readonly stageId?: string;
  /** A journey's marketing messages have its id here, so that goals and lift work alike. */
  readonly campaignId?: string;
}

/** An experience that went to a person, or would have but for a holdout. */
export interface Delivery extends Placement {
  readonly channel: string;
  /** The kind of person that learning files it under. */
  readonly cohort?: string;
  /** Where the person stood, from 0 to 100, against the campaign's holdout. */
  readonly holdoutPoint?: number;
  /** A sync has none: it takes everyone in the target. */
  readonly why?: Why;
  /** The key of the cookie of the browser that it was for. */
  readonly browser?: string;
  /** It counts against no cap, and is credited with no order. */
  readonly isTransactional?: true;
  /** Its experience is a broadcast's, a journey's or a call's, and so has no cap of its own. */
  readonly isOnDemand?: true;
}

export const OUTCOMES = ['open', 'click', 'dismiss', 'submit', 'convert'] as const;
export type OutcomeKind = (typeof OUTCOMES)[number];

/** What a scanner or a prefetcher did. It is counted beside the outcomes, and is none itself. */
export const BY_MACHINE = { open: 'machineOpen', click: 'machineClick' } as const;

/** How a mail failed, or was unwelcome. A `block` says nothing against the address. */
const SETBACKS = ['bounce', 'block', 'unsubscribe', 'complaint'] as const;

export const COUNTED = [...OUTCOMES, ...Object.values(BY_MACHINE), ...SETBACKS];
export type CountedKind = (typeof COUNTED)[number];

export function isOutcome(kind: CountedKind): kind is OutcomeKind {
  return OUTCOMES.some((each) => each === kind);
}

/** Each kind is logged once for a decision, but for the clicks in a message. */
export interface Outcome extends Placement {
  readonly outcome: CountedKind;
  readonly value?: number;
  /** The link of a click, without the parts that were filled in for the person. */
  readonly link?: string;
  /** When a provider says that the click was made. */
  readonly time?: Instant;
  /** Sent with a public key, or with none. */
  readonly untrusted?: true;
}

/** An entry into the stage's conversion audience, or the campaign's goal, after a decision. */
export interface Conversion extends Placement {
  readonly audienceId: string;
  readonly time: Instant;
  /** The amount of the order that caused it, as it was then. */
  readonly value?: number;
  readonly currency?: string;
  readonly orderId?: string;
}

export interface DecisionEventData {
  ExperienceDelivered: Delivery;
  ExperienceWithheld: Delivery;
  OutcomeRecorded: Outcome;
  ConversionObserved: Conversion;
}
