import { groundsOf } from '../../domain/decision/grounds.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { profileById } from '../../domain/identity/graph.ts';
import { isEvent, type LogFact } from '../../domain/log/events.ts';
import type { Basis, SendEvent } from '../../domain/message/events.ts';
import type { Logged, Send } from '../../domain/message/send.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { Skip } from '../../domain/trigger/review.ts';
import { targetOf } from '../../domain/trigger/target.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { App } from '../app.ts';

export function profileOf(app: App, profileId: string): Profile | undefined {
  return profileById(app.models.profiles.people, profileId);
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
