import { groundsOf } from '../../domain/decision/grounds.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { profileById } from '../../domain/identity/graph.ts';
import { isEvent, type LogFact } from '../../domain/log/events.ts';
import { deliveryStream, ERASURES_STREAM } from '../../domain/log/streams.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { Basis, SendEvent } from '../../domain/send/events.ts';
import type { Skip } from '../../domain/send/review.ts';
import type { Logged, Send } from '../../domain/send/send.ts';
import { targetOf } from '../../domain/send/target.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { App } from '../app.ts';
import { newId } from '../ids.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import { untilWritten } from '../turns.ts';

/** Facts to append, and whatever the caller wants back once they are written. */
export interface Decided {
  readonly facts: readonly LogFact[];
}

export function profileOf(app: App, profileId: string): Profile | undefined {
  return profileById(app.models.profiles.people, profileId);
}

/**
 * Decides on a person, and appends to their delivery stream at the revision that the decision saw.
 * If another worker wrote first, it decides again. It answers nothing for someone who was erased.
 */
export async function decideAndRecord<T extends Decided>(
  app: App,
  profileId: string,
  decide: (profile: Profile) => T | Promise<T>,
): Promise<T | undefined> {
  const attempt = async (): Promise<{ decided?: T } | undefined> => {
    const profile = profileOf(app, profileId);
    if (!profile) return {};

    const { id } = profile;
    const revision = app.models.profiles.deliveryRevision(id);
    const decided = await decide(profile);
    if (decided.facts.length === 0) return { decided };
    if (profileOf(app, profileId)?.id !== id) return undefined;

    if (!(await app.journal.append(deliveryStream(id), revision, decided.facts, SYSTEM_ACTOR))) {
      return undefined;
    }
    if (profileOf(app, id)) return { decided };
    await eraseLateFacts(app, id);
    return {};
  };

  const stream = deliveryStream(profileOf(app, profileId)?.id ?? profileId);
  return (await app.turns.take(stream, () => untilWritten(attempt))).decided;
}

/** An erasure is in another stream, so it can come just before facts that hold an address. */
async function eraseLateFacts(app: App, profileId: string): Promise<void> {
  const data = { keys: [], profileIds: [profileId], optOuts: {} };
  const fact = { type: 'ProfileErased', subject: newId(), data } as const;
  await app.journal.append(ERASURES_STREAM, 'any', [fact], SYSTEM_ACTOR);
}

export function factOf({ experienceId }: Pick<Send, 'experienceId'>, event: SendEvent): LogFact {
  return { ...event, subject: experienceId };
}

export function skipped(app: App, person: Person, send: Send, { code, reason }: Skip): LogFact {
  const experience = app.catalog.experiences.get(send.experienceId);
  const basis = experience && basisOf(app, person, experience);
  return factOf(send, { type: 'SendSkipped', data: { sendId: send.id, code, reason, basis } });
}

export function basisOf(app: App, person: Person, { id, version }: Experience): Basis {
  const { catalog, ruleEnv: env } = person.plan;
  return {
    configRevision: app.models.catalog.revision,
    experienceVersion: version,
    grounds: groundsOf(targetOf(id), { catalog, env, person, now: person.now }),
  };
}

/** It is gone if the person was erased. */
export async function readLogged(
  app: App,
  logged: Logged | undefined,
): Promise<StoredEvent | undefined> {
  if (!logged) return undefined;
  const [event] = await app.store.readStream(logged.stream, logged.revision, 1);
  return event?.position === logged.position ? event : undefined;
}

export async function readClaim(app: App, send: Send) {
  const event = await readLogged(app, send.claimed);
  return event && isEvent(event, 'SendClaimed') ? event.data : undefined;
}
