// Whom a change of the configuration would put into the targets of published messages, or into the
// audiences that start journeys.
import type { Lookalike } from '../../domain/audience/lookalike/lookalike.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { Instant } from '../../domain/common/time.ts';
import { type Experience, isPublished } from '../../domain/experience/experience.ts';
import { isRunning, opensAfresh } from '../../domain/journey/journey.ts';
import { exposureCount } from '../../domain/profile/deliveries.ts';
import { allOf, EVERYONE, memberOf, not } from '../../domain/segments/algebra.ts';
import { hasClosed, isPending, isSending, openingAfter } from '../../domain/trigger/opening.ts';
import {
  audienceDefinition,
  audienceRule,
  hasKnownValues,
  isSameDefinition,
  lookalikesInTraining,
  targetDefinition,
  targetOf,
  targetRule,
} from '../../domain/trigger/target.ts';
import { variantsOf } from '../../domain/trigger/variants.ts';
import { type Person, Plan } from '../../projections/membership/plan.ts';
import type { Basics, Reads } from '../services.ts';
import { eachProfile, rowsMatching, standingOf } from './reach.ts';

export type WaveDeps = Basics &
  Reads<'membership' | 'messages' | 'profiles' | 'selection' | 'triggers'>;

/** Whom a change would newly make recipients of one experience. */
interface Wave {
  readonly experience: Experience;
  readonly rows: readonly number[];
  /** The rows are all who might be, since the target awaits a formula's values or a model. */
  readonly isBound: boolean;
  /** How many of the rows can be, if not all. */
  readonly atMost?: number;
}

/** How many sends a change would set off. It is exact only where it is over `limit`. */
export async function countEntrySends(app: WaveDeps, change: Change, limit: number) {
  const { next, now } = change;
  const waves: Wave[] = [];
  for (const experience of [...next.experiences.values()].filter(isSending)) {
    for (const find of [waveOf, waveOfTraining]) {
      const wave = await find(app, experience, change);
      if (wave) waves.push(wave);
    }
  }

  const atMost = waves.reduce((sum, { rows }) => sum + rows.length, 0);
  const count = atMost <= limit ? atMost : await countSends(app, waves, next, now);
  return { count, isBound: waves.some(({ isBound }) => isBound) };
}

/** At most how many runs a change would start, by widening the trigger audiences of open journeys. */
export async function countEntryRuns(app: WaveDeps, current: Catalog, next: Catalog) {
  let count = 0;
  for (const journey of [...next.journeys.values()].filter(isRunning)) {
    const trigger = journey.published?.trigger;
    if (trigger?.kind !== 'audience') continue;
    if (opensAfresh(current.journeys.get(journey.id), journey)) continue;

    const id = trigger.audienceId;
    const after = audienceDefinition(next, id);
    if (isSameDefinition(audienceDefinition(current, id), after)) continue;
    const members = hasKnownValues(after, current) ? audienceRule(next, current, id) : EVERYONE;
    count += (await rowsMatching(app, allOf(members, not(memberOf(id))))).length;
  }
  return count;
}

interface Change {
  readonly current: Catalog;
  readonly next: Catalog;
  readonly now: Instant;
}

async function waveOf(app: WaveDeps, experience: Experience, change: Change) {
  const { current, next } = change;
  const { id } = experience;
  const whom = recipientsOf(app, experience, change);
  if (!whom) return undefined;

  const [before, after] = [targetDefinition(current, id), targetDefinition(next, id)];
  if (whom === 'newcomers' && isSameDefinition(before, after)) return undefined;

  const isBound = whom === 'newcomers' && !hasKnownValues(after, current);
  const target = isBound ? EVERYONE : targetRule(next, current, id);
  const rule = whom === 'all' ? target : allOf(target, not(memberOf(targetOf(id))));
  return { experience, rows: await rowsMatching(app, rule), isBound };
}

/** A model arrives later, with nobody there to confirm it, so its most is counted beforehand. */
async function waveOfTraining(
  app: WaveDeps,
  experience: Experience,
  { current, next, now }: Change,
) {
  const isWaitingIn = (catalog: Catalog) => {
    const sending = catalog.experiences.get(experience.id);
    return (
      sending && isSending(sending) && sending.recipients !== 'CURRENT' && !hasClosed(sending, now)
    );
  };
  const trainingIn = (catalog: Catalog) =>
    isWaitingIn(catalog)
      ? lookalikesInTraining(catalog, experience.id)
      : new Map<string, Lookalike>();

  const counted = trainingIn(current);
  let atMost = 0;
  for (const [id, { request, size }] of trainingIn(next)) {
    if (counted.get(id)?.request === request) continue;
    // Where the target leaves it out, those who leave it are the ones who enter.
    atMost += Math.max(size, (await app.models.membership.members(id)).size);
  }
  if (atMost === 0) return undefined;

  const rows = await rowsMatching(app, not(targetRule(next, current, experience.id)));
  return { experience, rows, isBound: true, atMost };
}

/** Whether the change makes recipients of the whole target, or of those whom it adds to it. */
function recipientsOf(app: WaveDeps, experience: Experience, { current, now }: Change) {
  const { id, recipients, afterId } = experience;
  const before = {
    experience: current.experiences.get(id),
    opening: app.models.triggers.history.openings.get(id),
  };
  const opening = openingAfter(before, experience, { position: '', at: now });
  if (!opening || hasClosed(experience, now)) return undefined;

  const isOpening = opening !== before.opening || isPending(opening, now);
  if (!isOpening) {
    if (afterId !== before.experience?.afterId) return 'all';
    return recipients === 'CURRENT' ? undefined : 'newcomers';
  }
  if (recipients === 'FUTURE') return undefined;

  const wasConfirmed =
    before.opening && isPending(before.opening, now) && before.opening.recipients !== 'FUTURE';
  return wasConfirmed && afterId === before.experience?.afterId ? 'newcomers' : 'all';
}

async function countSends(app: WaveDeps, waves: readonly Wave[], next: Catalog, now: Instant) {
  const plan = new Plan(next, app.limits.setValues, app.models.membership.plan.thresholds);
  const recipients = new Map<string, Set<number>>();

  for (const { experience, rows, atMost = rows.length } of waves) {
    const [variantsId = experience.id] = variantsOf(next, experience);
    const counted = recipients.get(variantsId) ?? new Set();
    recipients.set(variantsId, counted);
    const reached: number[] = [];

    await eachProfile(app, rows, (profile) => {
      const person = plan.person(profile, now);
      const isSent =
        standingOf(app, person, experience) === 'reachable' && mayFollow(person, experience);
      if (isSent) reached.push(profile.row);
    });
    for (const row of reached.slice(0, atMost)) counted.add(row);
  }
  return [...recipients.values()].reduce((sum, { size }) => sum + size, 0);
}

/** What it follows has been delivered to the person, or still can be. */
function mayFollow({ plan, facts }: Person, { afterId }: Experience): boolean {
  const followed = afterId === null ? undefined : plan.catalog.experiences.get(afterId);
  return !followed || isPublished(followed) || exposureCount(facts, `experience:${afterId}`) > 0;
}
