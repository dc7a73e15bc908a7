// Which of a person's due messages compete, and whose origin gets to choose among them.
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { allLive } from '../../domain/catalog/lookup.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import { type Experience, policyOf } from '../../domain/experience/experience.ts';
import { sharesCap, sharesChannelCap, usesChannelCap } from '../../domain/message/policy.ts';
import { isReady, type Send } from '../../domain/message/send.ts';
import { verdictOn } from '../../domain/message/verdict.ts';
import { UNRANKED } from '../../domain/prioritization/rank.ts';
import { originOf } from '../messages/origins.ts';
import type { Basics, Uses } from '../services.ts';
import { isPaused } from './due.ts';
import type { Origin, Situation } from './origin.ts';
import { isMoving, queueOf } from './queues.ts';
import { experienceOf } from './record.ts';

type Deps = Basics & Uses<'jobs'>;

/** Tells the experiences whose messages the worker has not seen go through since a failure. */
export type IsStalled = (experienceId: string) => boolean;

function rankOf(catalog: Catalog, experience: Experience): number {
  return originOf(experience).rankOf?.(catalog, experience) ?? UNRANKED;
}

const rankedMessages = memoized((catalog: Catalog) =>
  allLive(catalog, 'experiences')
    .filter((each) => each.vehicle.mode === 'send' && policyOf(each) === 'MARKETING')
    .map((experience) => ({ experience, rank: rankOf(catalog, experience) })),
);

/**
 * Those to bring up to date before a send is decided. One event can set off messages of several
 * origins, and a better one must not lose a capped channel for being queued a moment later.
 */
export function originsAtStake(app: Basics, send: Send): Set<Origin> {
  const { catalog } = app;
  const origins = new Set([originOf(send)]);
  if (!usesChannelCap(send, catalog)) return origins;

  // Such an origin may pick any other of its messages in this one's place.
  const own = originOf(send).alwaysCompetes ? UNRANKED : rankOf(catalog, experienceOf(app, send));
  for (const { experience, rank } of rankedMessages(catalog)) {
    if (rank < own && experience.vehicle.channel === send.channel)
      origins.add(originOf(experience));
  }
  return origins;
}

/** The best-ranked of a due send and its rivals, and those that its origin may pick in its place. */
export function contestOf(app: Deps, situation: Situation, due: Send, isStalled: IsStalled) {
  const rivals = situation.sends.filter((other) => isRival(app, situation, due, other, isStalled));
  if (rivals.length === 0) return { leader: due, rivals };

  const rank = (send: Send) => rankOf(situation.catalog, experienceOf(app, send));
  const all = [due, ...rivals];
  const leader = all.reduce((best, send) => (rank(send) < rank(best) ? send : best));
  const others = all.filter(({ origin }) => origin !== leader.origin);
  const mayStandIn = (send: Send) =>
    send.origin === leader.origin && others.every((other) => rank(send) <= rank(other));
  return { leader, rivals: all.filter((send) => send !== leader && mayStandIn(send)) };
}

/**
 * Whoever decides also sends the winner. So that one destination does not hold up another, a send in
 * another queue takes part only if a cap is at stake, and one that is failing or paused never does.
 */
function isRival(app: Deps, situation: Situation, send: Send, other: Send, isStalled: IsStalled) {
  if (other.channel !== send.channel || other.experienceId === send.experienceId) return false;
  if (other.isCounted || !isReady(other, situation.person.now)) return false;

  const origin = originOf(other);
  const isAlike = other.origin === send.origin && origin.alwaysCompetes;
  if (!isAlike && !sharesChannelCap(send, other, situation.catalog)) return false;

  const experience = experienceOf(app, other);
  const queue = queueOf(experience);
  const takesPart =
    queue.connectionId === queueOf(experienceOf(app, send)).connectionId
      ? !isStalled(other.experienceId)
      : sharesCap(send, other, situation, originOf(send)) && isMoving(app, queue);
  if (!takesPart || isPaused(app, experience)) return false;

  const { skip, hold } = verdictOn(other, situation, origin);
  return !skip && !hold;
}
