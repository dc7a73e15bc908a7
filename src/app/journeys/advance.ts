// Moves one person's runs on, as far as they can go now.

import type { Instant } from '../../domain/common/time.ts';
import { hasTransactionalStep } from '../../domain/journey/run/admission.ts';
import { decide, nextDueAt, type Progress } from '../../domain/journey/run/decide.ts';
import { groundsOfRun, sendOfProgress } from '../../domain/journey/run/sending.ts';
import type { RunSituation } from '../../domain/journey/run/situation.ts';
import { pausedTriggerExpiry } from '../../domain/journey/run/triggers.ts';
import type { LogFact } from '../../domain/log/events.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { importHold } from '../jobs/running-import.ts';
import { factOf } from '../outbox/record.ts';
import { type Decided, decideFor, type WriterDeps } from '../people/decide-for.ts';
import type { Reads } from '../services.ts';
import { withOldRules } from './old-rules.ts';
import { pastOf, type SituationDeps, situationsOf } from './situation.ts';

export type AdvanceDeps = SituationDeps & WriterDeps & Reads<'catalog'>;

interface Look extends Decided {
  /** With no facts: sets the person's timer, and takes them off the list. */
  readonly rest?: () => void;
}

/** Answers whether there is such a person. One with more to do than `decisionsMax` stays listed. */
export async function advancePerson(
  app: AdvanceDeps,
  profileId: string,
  decisionsMax = Number.POSITIVE_INFINITY,
): Promise<boolean> {
  for (let decisions = 0; decisions < decisionsMax; decisions++) {
    const look = await decideFor(app, profileId, (profile) => lookAt(app, profile));
    if (!look) return false;
    look.rest?.();
    if (look.rest) break;
  }
  return true;
}

async function lookAt(app: AdvanceDeps, profile: Profile): Promise<Look> {
  const { list, entrants, timers } = app.models.journeys.agenda;
  const { row } = profile;
  const finish = list.begin(row);
  const finishEntry = entrants.begin(row);

  // Halfway through an import, a person is not yet who its later rows will make them.
  const hold = importHold(app, profile);
  const all = situationsOf(app, await withOldRules(app, pastOf(app, profile)));
  const situations = all.filter(
    ({ journey }) => !hold || (journey.published && hasTransactionalStep(journey.published)),
  );

  for (const situation of situations) {
    const progress = await decide(situation);
    if (progress) return { facts: factsOf(app, progress, situation), under: progress.owner };
  }

  const heldUntil: Instant[] = [
    ...(hold && situations.length < all.length ? [hold.until] : []),
    ...situations.flatMap((situation) => pausedTriggerExpiry(situation) ?? []),
  ];
  const dueAt = Math.min(...situations.map(nextDueAt), ...heldUntil);
  const rest = () => {
    timers.set(row, dueAt, heldUntil.length > 0);
    finish();
    if (!hold) finishEntry();
  };
  return { facts: [], rest };
}

/** A step and its send are one append, so neither is ever logged without the other. */
function factsOf(app: AdvanceDeps, progress: Progress, situation: RunSituation): LogFact[] {
  const { events, run } = progress;
  const facts: LogFact[] = events.map((event) => ({ ...event, subject: situation.journey.id }));
  const send = sendOfProgress(progress, situation);
  if (!run || !send) return facts;

  const basis = {
    configRevision: app.models.catalog.revision,
    experienceVersion: situation.catalog.experiences.get(send.experienceId)?.version ?? 0,
    grounds: groundsOfRun(situation.journey, run),
  };
  return [...facts, factOf(send, { type: 'SendQueued', data: { ...send, basis } })];
}
