// What a queue has for its job to look at.
import type { Experience } from '../../domain/experience/experience.ts';
import type { Send } from '../../domain/message/send.ts';
import { isAccountTrouble } from '../../domain/message/streak.ts';
import { releasedByCoupons } from '../coupons/waiting.ts';
import { originOf } from '../messages/origins.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { isUnderCeiling } from './ceiling.ts';
import { experiencesIn, type Queue } from './queues.ts';

type Deps = Basics & Reads<'coupons' | 'messages'>;

/** The ceiling has room for few at a time. */
const RATIONED_MAX = 8;

/** The queue's experiences that have messages which have not ended, and are not parked. */
export function pendingIn(app: Deps & Uses<'hasPublicUrl'>, queue: Queue): Experience[] {
  const pending = new Set(app.models.messages.table.experiencesToCheck());
  // A node with no public URL leaves the confirmation mail to one that can make its link.
  return experiencesIn(app, queue).filter(
    ({ id, isConfirmation }) => pending.has(id) && (app.hasPublicUrl || !isConfirmation),
  );
}

export function isPaused({ catalog }: Basics, experience: Experience): boolean {
  return originOf(experience).pauseOf?.(catalog, experience) !== undefined;
}

/** During a pause, that is only the claims which have lapsed: other messages may wait for them. */
export function dueSends(app: Deps, experience: Experience, limit: number): Send[] {
  const { table } = app.models.messages;
  const { id } = experience;
  if (isPaused(app, experience)) return table.lapsed(id, app.clock.now());

  const due = table.due(id, app.clock.now(), limit);
  const rationed = table.held('UNTRUSTED_CEILING', id, Math.min(limit, RATIONED_MAX));
  const released = [
    ...(rationed.length > 0 && isUnderCeiling(app) ? rationed : []),
    ...releasedByCoupons(app, experience, limit),
  ];
  return [...released.filter((each) => !due.some((send) => send.id === each.id)), ...due];
}

/** The sends that were ended by refusals which have turned out to be the account's. */
export function wronglyFailed({ models }: Reads<'messages'>, { connectionId }: Queue): string[] {
  const streak = models.messages.streakOf(connectionId);
  const ids = isAccountTrouble(streak) ? streak.refusals.map(({ sendId }) => sendId) : [];
  return ids.filter((id) => models.messages.table.get(id)?.status === 'FAILED');
}
