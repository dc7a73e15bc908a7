// A rehearsal's findings show people, and are recorded nowhere. So they live in this node's memory.
import { EVERYONE_ID } from '../../../domain/audience/managed.ts';
import { get } from '../../../domain/catalog/lookup.ts';
import { badInput, limitExceeded, notFound } from '../../../domain/common/refusal.ts';
import type { Period } from '../../../domain/results/period.ts';
import type { Caller } from '../../access/permissions.ts';
import { profileOf } from '../../outbox/record.ts';
import type { Reads } from '../../services.ts';
import { tryoutOf } from '../draft.ts';
import { Rehearsal } from './rehearsal.ts';
import { type RehearsalDeps, scriptOf } from './script.ts';

type Deps = RehearsalDeps & Reads<'erasures'>;

const RUNNING_MAX = 2;
const KEPT_MAX = 20;

const byNode = new WeakMap<object, Map<string, Rehearsal>>();

/** Oldest first. */
function rehearsalsOn(app: Deps): Map<string, Rehearsal> {
  const known = byNode.get(app.models);
  if (known) return known;

  const rehearsals = new Map<string, Rehearsal>();
  byNode.set(app.models, rehearsals);
  app.models.erasures.requests.add(() => {
    for (const { findings } of rehearsals.values()) {
      findings.samples = findings.samples.filter(({ profileId }) => profileOf(app, profileId));
    }
  });
  return rehearsals;
}

/** A period that ends in the future ends now. It takes the place of one of the same journey. */
export async function rehearseJourney(app: Deps, caller: Caller, id: string, { from, to }: Period) {
  app.authorize(caller, 'draft');
  await app.models.membership.catchUp([EVERYONE_ID]);
  const journey = get(app.catalog, 'journeys', id);
  const now = app.clock.now();
  if (from >= to) throw badInput('to', 'The period must end after it starts.');
  if (from > now) throw badInput('from', 'A rehearsal needs a period in the past.');

  const rehearsals = rehearsalsOn(app);
  for (const each of rehearsals.values()) if (each.script.journey.id === journey.id) each.cancel();
  if ([...rehearsals.values()].filter(({ status }) => status === 'RUNNING').length >= RUNNING_MAX) {
    const message = `At most ${RUNNING_MAX} rehearsals run at once. Wait for one, or cancel it.`;
    throw limitExceeded('rehearsals', message);
  }

  const period = { from, to: Math.min(to, now + 1) };
  const rehearsal = new Rehearsal(scriptOf(app, tryoutOf(app, caller, journey), period));
  rehearsals.set(rehearsal.id, rehearsal);
  const oldest = [...rehearsals.values()].find(({ status }) => status !== 'RUNNING');
  if (oldest && rehearsals.size > KEPT_MAX) rehearsals.delete(oldest.id);
  return rehearsal;
}

export function findRehearsal(app: Deps, caller: Caller, id: string): Rehearsal | undefined {
  app.authorize(caller, 'read');
  return rehearsalsOn(app).get(id);
}

export function latestRehearsal(app: Deps, caller: Caller, journeyId: string) {
  app.authorize(caller, 'read');
  return [...rehearsalsOn(app).values()].findLast(({ script }) => script.journey.id === journeyId);
}

export function cancelRehearsal(app: Deps, caller: Caller, id: string): Rehearsal {
  app.authorize(caller, 'draft');
  const rehearsal = rehearsalsOn(app).get(id);
  if (!rehearsal) throw notFound('rehearsal', id, 'id');
  rehearsal.cancel();
  return rehearsal;
}
