// What every change of the configuration passes before it is logged.

import { hasMoreToBegin } from '../../domain/broadcast/lifecycle.ts';
import { broadcastOf } from '../../domain/broadcast/variants.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { badInput, Refusal, type RefusalFacts, within } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { isInUse } from '../../domain/experience/on-demand.ts';
import { opensAfresh } from '../../domain/journey/journey.ts';
import { isOwnMail } from '../../domain/mail/body.ts';
import { sourceDetail } from '../../domain/mail/source.ts';
import type { Caller } from '../access/permissions.ts';
import { reachOf } from '../broadcasts/recipients.ts';
import { checkRunsKeepTheirAudiences } from '../journeys/old-versions.ts';
import { checkCompiles, newErrorsOf } from '../mail/checks.ts';
import type { Reads, Uses } from '../services.ts';
import type { WaveDeps } from '../triggers/waves.ts';
import { countEntryRuns, countEntrySends } from '../triggers/waves.ts';
import { checkIsSendable } from './sendable.ts';

export type GuardDeps = WaveDeps &
  Reads<'broadcasts' | 'decisions' | 'journeys'> &
  Uses<'publicUrl'>;

/** What a caller says yes to with `confirm`. */
export interface SendReview {
  readonly sends: number;
  readonly isUpperBound: boolean;
  readonly mailErrors: readonly string[];
}

/**
 * Refuses a catalog with a detail in use that cannot be sent. What `confirm` would get past is
 * refused at once, so that a yes covers nothing that the caller has not seen.
 */
export async function guardSends(app: GuardDeps, caller: Caller, next: Catalog, now: Instant) {
  if (caller.confirms) return void (await checkMessagesInUse(app, next));

  const limit = app.limits.unconfirmedSends;
  const { sends: count, isUpperBound, mailErrors } = await reviewSends(app, next, now, limit);
  const refusal = (causes: readonly string[], facts: RefusalFacts) =>
    new Refusal([...causes, 'To go ahead, repeat it with "confirm: true".'].join(' '), facts);

  if (count > limit) {
    const amount = isUpperBound ? `up to ${count}` : count;
    const cause = `This would set off ${amount} sends, which is over the limit of ${limit}.`;
    const facts = { limit: 'unconfirmedSends', field: 'confirm', count };
    throw refusal([cause, ...mailErrors], {
      code: 'LIMIT_EXCEEDED',
      ...facts,
      ...(mailErrors.length > 0 && { mailErrors }),
    });
  }
  if (mailErrors.length > 0) {
    throw refusal(mailErrors, { code: 'BAD_USER_INPUT', field: 'confirm', mailErrors });
  }
}

/** The sends are counted with care only if there may be more than `exactAbove`. */
export async function reviewSends(
  app: GuardDeps,
  next: Catalog,
  now: Instant,
  exactAbove: number,
): Promise<SendReview> {
  const current = app.catalog;
  const mailErrors = (await checkMessagesInUse(app, next)).flatMap((mail) =>
    newErrorsOf(app, next, mail).map((error) => `"${mail.name}": ${error}`),
  );
  const entries = await countEntrySends(app, { current, next, now }, exactAbove);
  const runs = (await countOpeningRuns(app, next)) + (await countEntryRuns(app, current, next));
  const sends = entries.count + (await countBroadcastSends(app, next)) + runs;
  return { sends, isUpperBound: entries.isBound || runs > 0, mailErrors };
}

/** Answers with those that the change touches. */
async function checkMessagesInUse(app: GuardDeps, next: Catalog): Promise<Experience[]> {
  const changed = [...next.experiences.values()].filter((each) =>
    isChangedInUse(each, next, app.catalog),
  );
  for (const experience of changed) await checkVehicle(app, experience, next);
  checkRunsKeepTheirAudiences(app, next);
  return changed;
}

/** Of the next occurrence of each broadcast that the change starts, by today's audience. */
async function countBroadcastSends(app: GuardDeps, next: Catalog): Promise<number> {
  const lastOccurrenceOf = (id: string) => app.models.broadcasts.lastStarted(id);
  let count = 0;
  for (const broadcast of next.broadcasts.values()) {
    const wasActive = app.catalog.broadcasts.get(broadcast.id)?.state === 'ACTIVE';
    if (wasActive || broadcast.state !== 'ACTIVE') continue;
    if (!hasMoreToBegin({ lastOccurrenceOf }, broadcast)) continue;

    const groups = await reachOf(app, broadcast);
    count += groups.find(({ standing }) => standing === 'REACHABLE')?.count ?? 0;
  }
  return count;
}

/** Of each journey that the change opens to those who are already in its audience. */
async function countOpeningRuns(app: GuardDeps, next: Catalog): Promise<number> {
  let count = 0;
  for (const journey of next.journeys.values()) {
    const trigger = journey.published?.trigger;
    if (trigger?.kind !== 'audience' || !trigger.includeCurrent) continue;
    if (!opensAfresh(app.catalog.journeys.get(journey.id), journey)) continue;
    count += (await app.models.membership.members(trigger.audienceId)).size;
  }
  return count;
}

/** A layout, a snippet or the brand can change a mail too. */
function isChangedInUse(experience: Experience, next: Catalog, current: Catalog): boolean {
  const { id, vehicle } = experience;
  if (!isInUse(next, experience) || vehicle.mode === 'sync') return false;

  const connectionIn = ({ connections }: Catalog) => connections.get(vehicle.connectionId ?? '');
  const before = current.experiences.get(id);
  return (
    !before ||
    !isInUse(current, before) ||
    before.vehicle !== vehicle ||
    connectionIn(next) !== connectionIn(current) ||
    sourceDetail(next, vehicle).mjml !== sourceDetail(current, vehicle).mjml
  );
}

async function checkVehicle(app: GuardDeps, experience: Experience, next: Catalog) {
  const { id, name, vehicle } = experience;
  const variant = broadcastOf(next, id)?.experienceIds.indexOf(id);
  const field = variant === undefined ? 'vehicle' : `variants.${variant}`;
  try {
    within(field, () => checkIsSendable(next, experience));
    if (isOwnMail(vehicle)) await within(field, () => checkCompiles(app, next, vehicle));
  } catch (error) {
    // A journey is published whole, so the refusal has to say which of its messages is meant.
    const isUnclear = error instanceof Refusal && !error.message.includes(name);
    if (experience.origin !== 'JOURNEY' || !isUnclear) throw error;
    throw badInput('steps', `"${name}" cannot be sent. ${error.message}`);
  }
}
