// Why a message is due is its origin's business. The outbox only asks.
import type { Catalog } from '../catalog/catalog.ts';
import type { Contact } from '../channel/channel.ts';
import type { Instant } from '../common/time.ts';
import type { Situation } from '../decision/eligibility.ts';
import type { Experience } from '../experience/experience.ts';
import type { Run } from '../journey/run/run.ts';
import type { Skip } from './events.ts';
import type { Usage } from './pace.ts';
import type { Send } from './send.ts';

/** One person, at the moment at which a send to them is decided. */
export interface Recipient extends Contact {
  readonly catalog: Catalog;
  readonly person: Situation['person'];
  /** Their own sends. */
  readonly sends: readonly Send[];
  /** What was sent to the same address or browser while it was someone else's, as before a split. */
  readonly sendsToAddress: readonly Send[];
  isUnderCeiling(): boolean;
  runOf(send: Send): Run | undefined;
  /** Of the connection that a send goes through. */
  usageFor(send: Send): Usage;
}

export interface OriginRules {
  /** Why the message is no longer wanted, if it is not. */
  reasonToSkip(send: Send, recipient: Recipient): Skip | undefined;
  /** Why none of an experience's messages may leave for now. */
  pauseOf?(catalog: Catalog, experience: Experience): string | undefined;
  /** When its last pause ended. A message is late only from then. */
  resumedAt?(catalog: Catalog, send: Send): Instant | undefined;
  /** Its messages' place when they compete for a channel's cap. The lower goes first. */
  rankOf?(catalog: Catalog, experience: Experience): number;
  /** Whether another send would use up a cap of the origin's own that this one needs. */
  sharesCap?(catalog: Catalog, send: Send, other: Send): boolean;
}
