import { getAny } from '../../domain/catalog/lookup.ts';
import type { Delivery } from '../../domain/decision/events.ts';
import { cohortOf } from '../../domain/decision/learning.ts';
import { toCandidate } from '../../domain/experience/candidates.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { profileById } from '../../domain/identity/graph.ts';
import { isEvent, type LogFact } from '../../domain/log/events.ts';
import type {
  Basis,
  Hold,
  RefusalFacts,
  SendEvent,
  SendEventData,
  Skip,
} from '../../domain/message/events.ts';
import { isWaiting, type Logged, type Send } from '../../domain/message/send.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import { placeDecision } from '../decisions/among.ts';
import { targetGrounds } from '../decisions/grounds.ts';
import type { Basics, Reads, Uses } from '../services.ts';

export function profileOf(app: Reads<'profiles'>, profileId: string): Profile | undefined {
  return profileById(app.models.profiles.people, profileId);
}

export function experienceOf({ catalog }: Basics, { experienceId }: Send): Experience {
  return getAny(catalog, 'experiences', experienceId);
}

/** The send, while the log says that this claim has it. */
export function heldBy(
  app: Reads<'messages'>,
  { sendId, attemptId }: Pick<SendEventData['SendClaimed'], 'sendId' | 'attemptId'>,
): Send | undefined {
  const send = app.models.messages.table.get(sendId);
  return send?.status === 'SENDING' && send.claimed?.attemptId === attemptId ? send : undefined;
}

export function factOf({ experienceId }: Pick<Send, 'experienceId'>, event: SendEvent): LogFact {
  return { subject: experienceId, ...event };
}

export function skipped(
  app: Basics & Reads<'catalog'>,
  person: Person,
  send: Send,
  { code, reason }: Skip,
): LogFact {
  const basis = basisOf(app, person, experienceOf(app, send));
  return factOf(send, { type: 'SendSkipped', data: { sendId: send.id, code, reason, basis } });
}

export function holding(send: Send, hold: Hold & RefusalFacts): LogFact[] {
  const isKnown =
    isWaiting(send) &&
    send.code === hold.code &&
    send.checkAt === hold.until &&
    send.poolId === hold.poolId;
  return isKnown ? [] : [factOf(send, { type: 'SendHeld', data: { sendId: send.id, ...hold } })];
}

/** The delivery of a message that competed with none. */
export function soleDelivery(
  app: Basics & Reads<'catalog'>,
  { person, browser }: { readonly person: Person; readonly browser?: string },
  send: Send,
): Delivery {
  const candidate = toCandidate(app.catalog, experienceOf(app, send), 0);
  const basis = basisOf(app, person, candidate.experience);
  return {
    browser,
    ...placeDecision(candidate, person.now),
    cohort: cohortOf(person),
    isTransactional: send.policy === 'TRANSACTIONAL' || undefined,
    why: { trigger: 'send', ...basis, priority: candidate.priority, equals: 1 },
  };
}

/** Only an experience with a target has grounds. */
export function basisOf(app: Reads<'catalog'>, person: Person, { id, version }: Experience): Basis {
  return {
    configRevision: app.models.catalog.revision,
    experienceVersion: version,
    grounds: targetGrounds(person, id),
  };
}

/** It is gone if the person was erased. */
export async function readLogged(
  app: Uses<'store'>,
  logged: Logged | undefined,
): Promise<StoredEvent | undefined> {
  if (!logged) return undefined;
  const [event] = await app.store.readStream(logged.stream, logged.revision, 1);
  return event?.position === logged.position ? event : undefined;
}

export async function readData(app: Uses<'store'>, send: Send) {
  const event = send.hasData && (await readLogged(app, send.queued));
  return event && isEvent(event, 'SendQueued') ? event.data.data : undefined;
}

export async function readClaim(app: Uses<'store'>, send: Send) {
  const event = await readLogged(app, send.claimed);
  return event && isEvent(event, 'SendClaimed') ? event.data : undefined;
}
