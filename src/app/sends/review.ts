import type { LogFact } from '../../domain/log/events.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { isSendEvent } from '../../domain/send/events.ts';
import { type Queuing, review } from '../../domain/send/review.ts';
import { variantsOf } from '../../domain/send/variants.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { App } from '../app.ts';
import { newDecisionId } from '../decisions/among.ts';
import { importHold } from '../jobs/running-import.ts';
import { decideFor } from '../people/decide-for.ts';
import { personOf } from '../profiles/lookup.ts';
import { basisOf, factOf, skipped } from './record.ts';
import { replayStay } from './replay.ts';

/** The facts that would bring a person's sends in line with the targets that they are in. */
export async function reviewFacts(app: App, profile: Profile): Promise<LogFact[]> {
  const { table, history } = app.models.sends;
  const person = personOf(app, profile);
  let events: Promise<StoredEvent[]> | undefined;

  const { cancelled, queued } = await review({
    catalog: person.plan.catalog,
    person,
    sends: table.of(profile),
    openings: new Map(history.openings),
    formerQuotas: new Map(history.formerQuotas),
    async stayIn(experienceId, since) {
      events ??= readPerson(app.store, profile.spans);
      const own = (await events).filter((event) => !isSendEvent(event));
      return replayStay(app, { profile, events: own, experienceId, since, now: person.now });
    },
  });

  return [
    ...cancelled.map(({ send, skip }) => skipped(app, person, send, skip)),
    ...queued.flatMap((queuing) => queuingFacts(app, person, queuing)),
  ];
}

function queuingFacts(app: App, person: Person, { experience, skip, ...timing }: Queuing) {
  const sendId = newDecisionId(person.now);
  const data = {
    sendId,
    experienceId: experience.id,
    variantsId: variantsOf(app.catalog, experience)[0] ?? experience.id,
    channel: experience.vehicle.channel,
    afterId: experience.afterId ?? undefined,
    ...timing,
    basis: basisOf(app, person, experience),
  };

  const queued = factOf(data, { type: 'SendQueued', data });
  if (!skip) return [queued];
  return [queued, factOf(data, { type: 'SendSkipped', data: { sendId, ...skip } })];
}

/** Answers `false`, having done nothing, while an import is changing the person. */
export async function reviewPerson(app: App, profileId: string): Promise<boolean> {
  const decided = await decideFor(app, profileId, async (profile) => {
    const facts = await reviewFacts(app, profile);
    const isPutOff = importHold(app, profile) !== undefined;
    return { facts: isPutOff ? [] : facts, isPutOff };
  });
  return !decided?.isPutOff;
}
