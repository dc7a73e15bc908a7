// Which sends to queue and which to cancel for one person. It rests on the log alone, so any node
// comes to the same answer, at once or after a rebuild.

import type { Catalog } from '../catalog/catalog.ts';
import type { Instant } from '../common/time.ts';
import { isInDates } from '../experience/candidates.ts';
import type { Experience } from '../experience/experience.ts';
import { comesAfter, type LogPoint } from '../log/point.ts';
import type { SendTrigger, Skip } from '../message/events.ts';
import {
  departureOf,
  dueTime,
  EXPIRY_HOURS,
  endedUnsent,
  expired,
  expiryOf,
  hasEnded,
  isWaiting,
  type Send,
} from '../message/send.ts';
import { type Cells, entriesIn } from '../profile/cells.ts';
import { DELIVERED } from '../profile/deliveries.ts';
import type { Opening } from './opening.ts';
import { targetOf } from './target.ts';
import { isSpent, type Quota, quotaOf } from './variants.ts';

/** How a person came into a target. */
export interface AudienceEntry extends SendTrigger, LogPoint {
  /** Why it may set off no send. */
  readonly heldBack?: Skip;
}

/** A person's present time in a target. Without `entry`, it began before the point that was asked. */
export interface MembershipInterval {
  readonly entry?: AudienceEntry;
}

/** The quota that an open experience had up to an edit. */
export interface FormerQuota extends Quota {
  readonly until: LogPoint;
}

export interface Reviewed {
  readonly catalog: Catalog;
  readonly person: { readonly facts: Cells; readonly now: Instant; isMember(id: string): boolean };
  /** The person's sends, oldest first. */
  readonly sends: readonly Send[];
  readonly openings: ReadonlyMap<string, Opening>;
  readonly formerQuotas: ReadonlyMap<string, readonly FormerQuota[]>;
  /** When an import was last taken out of the person. */
  readonly undo?: LogPoint;
  /** There is none if their events do not put them in the target. */
  intervalIn(experienceId: string, since: LogPoint): Promise<MembershipInterval | undefined>;
}

export interface Queuing extends Pick<Send, 'trigger' | 'waitFrom' | 'dueAt'> {
  readonly experience: Experience;
  /** It is only recorded, and never sent. */
  readonly skip?: Skip;
}

export interface Review {
  readonly cancelled: { readonly send: Send; readonly skip: Skip }[];
  readonly queued: Queuing[];
}

export const UNPUBLISHED: Skip = { code: 'UNPUBLISHED', reason: 'The experience was unpublished.' };
export const IMPORTED: Skip = {
  code: 'IMPORTED',
  reason: 'An import put the person in the target, and it was not allowed to trigger sends.',
};
export const OLD_EVENT: Skip = {
  code: 'OLD_EVENT',
  reason: `An event over ${EXPIRY_HOURS} hours old put the person in the target.`,
};
export const UNDONE: Skip = {
  code: 'UNDONE',
  reason: 'The undo of an import put the person in the target, and an undo sets off no send.',
};
const LEFT: Skip = { code: 'NOT_IN_TARGET', reason: 'The person left the target.' };
const OUTSIDE_DATES: Skip = { code: 'OUTSIDE_DATES', reason: 'It is outside its dates.' };
const REORDERED: Skip = {
  code: 'REORDERED',
  reason: 'The experience was made to follow another, so the wait starts again from that one.',
};

export async function review(reviewed: Reviewed): Promise<Review> {
  const { catalog, sends, openings } = reviewed;
  const result: Review = { cancelled: [], queued: [] };
  /** The experiences that the person is yet to get. What follows them has to wait. */
  const pending = new Set<string>();

  const ids = new Set([...openings.keys(), ...sends.filter(isWaiting).map((s) => s.experienceId)]);
  const experiences = [...ids].flatMap((id) => catalog.experiences.get(id) ?? []);

  for (const experience of inOrderOfFollowing(catalog, experiences)) {
    const own = sends.filter(({ experienceId }) => experienceId === experience.id);
    const cancelled = new Set<Send>();
    const cancel = (skip: Skip, which: (send: Send) => boolean = () => true) => {
      for (const send of own.filter((each) => isWaiting(each) && !cancelled.has(each))) {
        if (!which(send)) continue;
        cancelled.add(send);
        result.cancelled.push({ send, skip });
      }
    };

    const entry = await unansweredEntry(reviewed, experience, own, cancel);
    const queuing = entry && queuingFor(reviewed, experience, entry, pending);
    if (queuing) result.queued.push(queuing);

    const isUnderWay = own.some((send) => !hasEnded(send) && !cancelled.has(send));
    if (isUnderWay || (entry && !queuing?.skip)) pending.add(experience.id);
  }
  return result;
}

function inOrderOfFollowing(catalog: Catalog, experiences: Experience[]): Experience[] {
  const depthOf = (experience: Experience | undefined): number =>
    experience?.afterId ? 1 + depthOf(catalog.experiences.get(experience.afterId)) : 0;
  return experiences.sort((a, b) => depthOf(a) - depthOf(b));
}

/** Cancels what may no longer go, and finds the entry that no send has been queued for. */
async function unansweredEntry(
  reviewed: Reviewed,
  experience: Experience,
  own: readonly Send[],
  cancel: (skip: Skip, which?: (send: Send) => boolean) => void,
): Promise<AudienceEntry | undefined> {
  const { catalog, person, openings } = reviewed;
  const opening = openings.get(experience.id);
  if (!opening) return void cancel(UNPUBLISHED);
  if (!isInDates(experience, person.now)) return void cancel(OUTSIDE_DATES);
  if (!person.isMember(targetOf(experience.id))) return void cancel(LEFT);

  const wasInterrupted = (send: Send) =>
    isWaiting(send) && (send.requeued ?? send.queued.position) < opening.unbrokenSince;
  cancel(UNPUBLISHED, wasInterrupted);
  const isOutOfOrder = (send: Send) =>
    isWaiting(send) && experience.afterId !== null && send.afterId !== experience.afterId;
  cancel(REORDERED, isOutOfOrder);

  const quota = quotaOf(catalog, experience);
  if (own.some(({ status }) => status === 'SENDING')) return undefined;
  if (isSpentForGood(quota, reviewed)) return undefined;

  const last = own.findLast((send) => send.code !== REORDERED.code && !isOutOfOrder(send));
  const interval = await reviewed.intervalIn(experience.id, last?.queued ?? opening);
  if (!interval) return undefined;

  const { entry } = interval;
  if (entry) cancel(LEFT);
  // A new opening gives another chance to whatever is known not to have gone out.
  const isAnswered = (send: Send) =>
    send.queued.position > opening.position || !(endedUnsent(send) || wasInterrupted(send));
  if (!entry && last && isAnswered(last)) return undefined;

  const cause = causeOf(entry, opening);
  if (!cause) return undefined;

  // Those whom a quota turned away have no record, and a later edit must not send to them unasked.
  const former = reviewed.formerQuotas.get(experience.id) ?? [];
  const quotas = [quota, ...former.filter(({ until }) => !isLater(cause, until))];
  const isTurnedAway = quotas.some(
    (each) => isSpentForGood(each, reviewed) || hasHadIt(each, reviewed, entry),
  );
  return isTurnedAway ? undefined : sinceUndo(cause, reviewed.undo);
}

/** An entry from before an undo that nothing has answered is one that only the undo brought about. */
function sinceUndo(entry: AudienceEntry, undo: LogPoint | undefined): AudienceEntry {
  if (!undo || entry.at > undo.at || isLater(entry, undo)) return entry;
  return { cause: 'UNDO', at: undo.at, position: undo.position, heldBack: UNDONE };
}

/** The entry or the opening, whichever came last, unless `recipients` leaves it out. */
function causeOf(entry: AudienceEntry | undefined, opening: Opening): AudienceEntry | undefined {
  if (entry && isLater(entry, opening)) return opening.recipients === 'CURRENT' ? undefined : entry;
  if (opening.recipients === 'FUTURE') return undefined;
  return { cause: 'OPENING', at: opening.at, position: opening.position };
}

/** An entry by time alone has no event, and so no place of its own in the log. */
function isLater(entry: AudienceEntry, point: LogPoint): boolean {
  return entry.cause === 'TIME' ? entry.at > point.at : comesAfter(entry, point);
}

function isSpentForGood(quota: Quota, { person }: Reviewed): boolean {
  return quota.cap.hours === null && isSpent(quota, person);
}

/** Whether it, or a variant, has left during this interval. */
function hasHadIt({ variants }: Quota, { sends }: Reviewed, entry?: AudienceEntry): boolean {
  return sends.some((send) => {
    const departure = variants.includes(send.experienceId) && departureOf(send);
    return departure && !(entry && isLater(entry, departure));
  });
}

/** There is none while the experience that it follows is yet to be delivered. */
function queuingFor(
  { person }: Reviewed,
  experience: Experience,
  { position: _, heldBack, ...entry }: AudienceEntry,
  pending: ReadonlySet<string>,
): Queuing | undefined {
  const { afterId } = experience;
  const deliveredAt = (id: string) =>
    pending.has(id) ? undefined : entriesIn(person.facts.get(DELIVERED)).get(id)?.at;
  const waitFrom = afterId === null ? entry.at : deliveredAt(afterId);
  if (waitFrom === undefined) return undefined;

  const isByEntry = waitFrom <= entry.at;
  const trigger: SendTrigger = isByEntry ? entry : { cause: 'DELIVERY', at: waitFrom };
  const dueAt = dueTime({ trigger, waitFrom }, experience);
  const tooLate = person.now >= expiryOf({ dueAt }) ? expired() : undefined;
  return { experience, trigger, waitFrom, dueAt, skip: (isByEntry && heldBack) || tooLate };
}
