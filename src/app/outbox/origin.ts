import type { Delivery } from '../../domain/decision/events.ts';
import type { LogFact } from '../../domain/log/events.ts';
import type { OriginRules, Recipient } from '../../domain/message/origin.ts';
import type { Send } from '../../domain/message/send.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import type { Addressee } from './addressee.ts';

export type OriginDeps = Basics &
  Uses<'journal' | 'keyOf' | 'random' | 'store' | 'turns'> &
  Reads<
    | 'catalog'
    | 'decisions'
    | 'imports'
    | 'membership'
    | 'messages'
    | 'profiles'
    | 'runner'
    | 'triggers'
  >;

export type Situation = Recipient & Addressee;

/** Which of a person's due messages goes next. */
export interface Choice {
  readonly winner?: { readonly send: Send; readonly delivery: Delivery };
  /** What the decision has settled, whatever becomes of the winner. */
  readonly facts: readonly LogFact[];
  /** What follows only if the winner is claimed. */
  readonly factsIfClaimed?: readonly LogFact[];
}

/** What sets messages off, as the outbox sees it. They are listed in `messages/origins.ts`. */
export interface Origin extends OriginRules {
  /** Brings the person's sends up to date, before one of them is decided. */
  refresh?(app: OriginDeps, profileId: string): Promise<unknown>;
  /** For messages that compete. `due` may go, and so may any of `rivals` in its place. */
  choose?(app: OriginDeps, situation: Situation, due: Send, rivals: readonly Send[]): Choice;
}
