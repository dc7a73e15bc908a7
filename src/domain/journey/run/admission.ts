// Whether a trigger starts a run, and which of two runs for one key stays.
import { HOUR_MS, SECOND_MS } from '../../common/time.ts';
import type { Definition, Version } from '../journey.ts';
import { stepsOfKind } from '../step.ts';
import type { DeclineCode, Ending, RunTrigger } from './events.ts';
import { isOpen, type Run } from './run.ts';
import type { Situation } from './situation.ts';
import type { Pending } from './triggers.ts';

/** Two journeys whose updates move a person between their audiences would never rest. */
export const ENTRIES_AN_HOUR_MAX = 20;

export function hasTransactionalStep({ steps }: Definition): boolean {
  return stepsOfKind(steps, 'send').some(({ transactional }) => transactional);
}

/** A browser's word starts a run that cannot send what is owed, so it must not keep a server's out. */
function givesWay(earlier: RunTrigger, later: RunTrigger, version: Definition): boolean {
  return earlier.untrusted === true && !later.untrusted && hasTransactionalStep(version);
}

function allowOneRun(a: RunTrigger, b: RunTrigger, { reentry }: Definition): boolean {
  const isSameOrder = a.orderId !== undefined && a.orderId === b.orderId;
  return a.key === b.key && (isSameOrder || reentry === 'NEVER');
}

/** The person has had the run that this trigger would start. That never changes, so it is not logged. */
export function isRepeat({ trigger }: Pending, { runs }: Situation, version: Version): boolean {
  return runs.some(
    (run) => allowOneRun(run.trigger, trigger, version) && !givesWay(run.trigger, trigger, version),
  );
}

export function obstacleTo(
  pending: Pending,
  situation: Situation,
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
  return isLooping || runs.filter(isOpen).length >= limits.openRuns ? 'LIMIT' : undefined;
}

/** One event can end a run and start the next. */
function wasOpenAt({ ended }: Run, { trigger, position }: Pending, situation: Situation): boolean {
  if (!ended) return true;
  const exit = situation.signals.find(({ ref }) => ref === ended.eventRef);
  return exit && position ? position < exit.position : trigger.at < ended.at;
}

/** After a merge a person can have two runs for a key. The older stays, unless it gives way. */
export function supersession(run: Run, situation: Situation): Omit<Ending, 'at'> | undefined {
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
      (isOpen(other) || version.reentry === 'NEVER'),
  );
  return older && { code: 'MERGED', successorId: older.id };
}

/** The runs whose place this one has taken. What they sent and drew counts as its own. */
export function predecessorsOf(run: Run, situation: Situation): Run[] {
  const version = situation.versionOf(run);
  return situation.runs.filter(
    ({ ended, trigger }) =>
      ended?.successorId === run.id ||
      (allowOneRun(trigger, run.trigger, version) && givesWay(trigger, run.trigger, version)),
  );
}
