import type { Scope } from '../../domain/content/scope.ts';
import type { Delivery } from '../../domain/decision/events.ts';
import type { LogFact } from '../../domain/log/events.ts';
import type { Skip } from '../../domain/message/events.ts';
import type { OriginRules, Recipient } from '../../domain/message/origin.ts';
import type { Send } from '../../domain/message/send.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { ContentDeps } from '../decisions/content.ts';
import type { Reads, Uses } from '../services.ts';
import type { Addressee } from './addressee.ts';
import type { Reader } from './wording.ts';

export type OriginDeps = ContentDeps &
  Uses<'hashKey' | 'intake' | 'journal' | 'keyOf' | 'random' | 'store' | 'turns'> &
  Reads<
    | 'catalog'
    | 'decisions'
    | 'imports'
    | 'journeys'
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

/** What a message's templates see beside the person, or why it has nothing to show. */
export interface Preparation {
  readonly variables?: Scope;
  /** Whose fields they see, if not the person's. */
  readonly wording?: Person;
  readonly skip?: Skip;
}

/** What sets messages off, as the outbox sees it. They are listed in `messages/origins.ts`. */
export interface Origin extends OriginRules {
  /** Brings the person's sends up to date, before one of them is decided. */
  refresh?(app: OriginDeps, profileId: string): Promise<unknown>;
  /** Its due messages on one channel are decided together, even where no cap is set. */
  readonly alwaysCompetes?: true;
  /** For messages that compete. `due` may go, and so may any of `rivals` in its place. */
  choose?(app: OriginDeps, situation: Situation, due: Send, rivals: readonly Send[]): Choice;
  prepare?(app: OriginDeps, reader: Reader & Situation, send: Send): Promise<Preparation>;
}
