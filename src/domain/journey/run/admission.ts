// Whether a trigger starts a run, and which of two runs for one key stays.
import { HOUR_MS, SECOND_MS } from '../../common/time.ts';
import { EXPIRY_MS } from '../../message/send.ts';
import type { Definition, Version } from '../journey.ts';
import { stepsOfKind } from '../step.ts';
import type { DeclineCode, Ending, RunTrigger } from './events.ts';
import type { Pending } from './pending.ts';
import { isOpen, type Run } from './run.ts';
import type { RunSituation } from './situation.ts';

/** Two journeys whose updates move a person between their audiences would never rest. */
export const ENTRIES_AN_HOUR_MAX = 20;

export function hasTransactionalStep({ steps }: Definition): boolean {
  return stepsOfKind(steps, 'send').some(({ transactional }) => transactional);
}

function isSameOrder(a: RunTrigger, b: RunTrigger): boolean {
  return a.orderId !== undefined && a.orderId === b.orderId;
}

/** A browser's word must not keep out a server's on the same order, or one that sends what is owed. */
function givesWay(earlier: RunTrigger, later: RunTrigger, version: Definition): boolean {
  const isOutranked = earlier.untrusted === true && !later.untrusted;
  return isOutranked && (isSameOrder(earlier, later) || hasTransactionalStep(version));
}

function allowOneRun(a: RunTrigger, b: RunTrigger, isOnce: boolean): boolean {
  return a.key === b.key && (isOnce || isSameOrder(a, b));
}

/**
 * The person has had the run that this trigger would start. It is not logged, so it must never stop
 * being true: a trigger that came under `NEVER` stays under it.
 */
export function isRepeat(pending: Pending, { runs }: RunSituation, version: Version): boolean {
  const { trigger } = pending;
  const isOnce = pending.isOnce === true || version.reentry === 'NEVER';
  return runs.some(
    (run) => allowOneRun(run.trigger, trigger, isOnce) && !givesWay(run.trigger, trigger, version),
  );
}

export function obstacleTo(
  pending: Pending,
  situation: RunSituation,
  version: Version,
): DeclineCode | undefined {
  const { trigger } = pending;
  const { person, runs, limits } = situation;
  const { audienceId, goalId, reentryGapSeconds } = version;
  const ofKey = runs.filter(
    (run) => run.trigger.key === trigger.key && !givesWay(run.trigger, trigger, version),
  );
  const endedLately = ({ ended }: Run) =>
    ended !== undefined && trigger.at < ended.at + reentryGapSeconds * SECOND_MS;
  const lastHour = runs.filter((run) => run.trigger.at > trigger.at - HOUR_MS);

  if (pending.obstacle) return pending.obstacle;
  if (ofKey.some((run) => wasOpenAt(run, pending, situation))) return 'OPEN_RUN';
  if (reentryGapSeconds > 0 && ofKey.some(endedLately)) return 'TOO_SOON';
  if (audienceId !== null && !person.isMember(audienceId)) return 'NOT_IN_AUDIENCE';
  if (goalId !== null && person.isMember(goalId)) return 'AT_GOAL';

  const isLooping = version.trigger.kind === 'audience' && lastHour.length >= ENTRIES_AN_HOUR_MAX;
  // Anyone can start runs in a person's name, and must not use up the room for real ones.
  const open = runs.filter((run) => isOpen(run) && (trigger.untrusted || !run.trigger.untrusted));
  return isLooping || open.length >= limits.openRuns ? 'LIMIT' : undefined;
}

/** One event can end a run and start the next. */
function wasOpenAt(
  { ended }: Run,
  { trigger, position }: Pending,
  situation: RunSituation,
): boolean {
  if (!ended) return true;
  const exit = situation.signals.find(({ ref }) => ref === ended.eventRef);
  return exit && position ? position < exit.position : trigger.at < ended.at;
}

/** After a merge a person can have two runs for a key. The older stays, unless it gives way. */
export function supersession(run: Run, situation: RunSituation): Omit<Ending, 'at'> | undefined {
  const { runs } = situation;
  const version = situation.versionOf(run);
  const rivals = runs.filter((other) => other !== run && other.trigger.key === run.trigger.key);

  const trusted = rivals.find(
    (other) =>
      givesWay(run.trigger, other.trigger, version) && runs.indexOf(other) > runs.indexOf(run),
  );
  if (trusted) return { code: 'REPLACED', successorId: trusted.id };

  const older = rivals.find(
    (other) =>
      runs.indexOf(other) < runs.indexOf(run) &&
      !givesWay(other.trigger, run.trigger, version) &&
      !other.ended?.successorId &&
      (isOpen(other) || allowOneRun(other.trigger, run.trigger, version.reentry === 'NEVER')),
  );
  return older && { code: 'MERGED', successorId: older.id };
}

/** The runs whose place this one has taken. What they sent and drew counts as its own. */
export function predecessorsOf(run: Run, situation: RunSituation): Run[] {
  const version = situation.versionOf(run);
  return situation.runs.filter(
    ({ ended, trigger }) =>
      ended?.successorId === run.id ||
      (allowOneRun(trigger, run.trigger, version.reentry === 'NEVER') &&
        givesWay(trigger, run.trigger, version) &&
        run.trigger.at - trigger.at <= EXPIRY_MS),
  );
}
