import type { Instant } from '../common/time.ts';
import { type Experience, isPublished, type Recipients } from '../experience/experience.ts';
import type { LogPoint } from '../log/point.ts';

/** The moment that tells the target's current members from its future ones. */
export interface Opening extends LogPoint {
  readonly recipients: Recipients;
  /** The position since which the experience has not been closed. */
  readonly unbrokenSince: string;
}

export function isSending(experience: Experience): boolean {
  return isPublished(experience) && experience.vehicle.mode === 'send';
}

export function hasClosed({ endDate }: Experience, now: Instant): boolean {
  return endDate !== null && endDate <= now;
}

/**
 * An experience's opening after a change to it. One that stays open keeps its opening unless its
 * `recipients` change, so a new end date does not reach those whom it has passed over.
 */
export function openingAfter(
  before: { readonly experience?: Experience; readonly opening?: Opening },
  experience: Experience,
  { position, at }: LogPoint,
): Opening | undefined {
  const { opening } = before;
  if (experience === before.experience) return opening;
  if (!isSending(experience)) return undefined;

  const { recipients, startDate } = experience;
  const fresh = { position, at, recipients, unbrokenSince: position };
  if (startDate !== null && startDate > at) return { ...fresh, at: startDate, isScheduled: true };

  const wasOpen =
    opening && before.experience && !isPending(opening, at) && !hasClosed(before.experience, at);
  if (!wasOpen) return fresh;
  if (recipients === opening.recipients) return opening;
  return { ...fresh, unbrokenSince: opening.unbrokenSince };
}

export function isPending({ isScheduled, at }: Opening, now: Instant): boolean {
  return isScheduled === true && now < at;
}
