// A run's messages: what it puts into the outbox, and what it answers when the outbox asks.
import { hash } from 'node:crypto';
import { missingAddress } from '../../channel/channel.ts';
import { policyOf } from '../../experience/experience.ts';
import type { SendEventData, Skip } from '../../message/events.ts';
import type { OriginRules } from '../../message/origin.ts';
import type { Send } from '../../message/send.ts';
import { rankIn } from '../../prioritization/rank.ts';
import type { Profile } from '../../profile/profile.ts';
import type { Definition, Journey } from '../journey.ts';
import { journeyOf, messageOf } from '../ownership.ts';
import { stepsById } from '../step.ts';
import { predecessorsOf } from './admission.ts';
import type { Progress } from './decide.ts';
import { currentVisit, type Run, visitAt } from './run.ts';
import { isHeldOut, type RunSituation } from './situation.ts';
import { ENDINGS } from './words.ts';

export const HELD_OUT: Skip = {
  code: 'HOLDOUT',
  reason: "The person is in the journey's holdout.",
};

const NO_CONNECTION: Skip = { code: 'CANCELLED', reason: 'Its connection was deleted.' };

const UNTRUSTED: Skip = {
  code: 'UNTRUSTED',
  reason: 'Only an event that was sent with a secret key sets off a transactional message.',
};

/**
 * Equal for runs that must not both send a step. A split can leave a date or an entry with the half
 * that has no run for it, and the outbox sends one key once to an address.
 */
function occasionOf({ id, journeyId, trigger }: Run, version: Definition): string {
  const { kind } = version.trigger;
  if (kind === 'event') return id;
  const when = kind === 'audience' && version.reentry === 'AFTER_EXIT' ? trigger.at : trigger.key;
  const occasion = trigger.news ? `${when}:${trigger.news.revision}` : when;
  return hash('sha256', `${journeyId}:${occasion}`, 'hex').slice(0, 24);
}

/** The send of a run that has just come to a send step. */
export function sendOfProgress(
  { run, events }: Progress,
  situation: RunSituation,
): Omit<SendEventData['SendQueued'], 'basis'> | undefined {
  if (!run || events.at(-1)?.type !== 'StepEntered') return undefined;
  const { stepId = '', sendId, at: dueAt = 0 } = currentVisit(run) ?? {};
  const step = stepsById(situation.versionOf(run).steps).get(stepId)?.step;
  const experience = step?.kind === 'send' && messageOf(situation.catalog, situation.journey, step);
  if (!experience || !sendId) return undefined;

  const { cause, at, eventType, importId, unproven } = run.trigger;
  const first = predecessorsOf(run, situation).find((other) => visitAt(other, stepId)) ?? run;
  return {
    sendId,
    experienceId: experience.id,
    origin: 'JOURNEY',
    policy: policyOf(experience),
    key: `${occasionOf(first, situation.versionOf(run))}:${stepId}`,
    runId: run.id,
    channel: experience.vehicle.channel,
    trigger: { cause, at, eventType, importId, unproven },
    dueAt,
  };
}

export function isWithheld(
  { policy }: Send,
  profile: Profile,
  journeyId: string,
  version: Definition,
) {
  return policy === 'MARKETING' && isHeldOut(profile, journeyId, version);
}

export function groundsOfRun({ name }: Journey, { version }: Run): string[] {
  return [`A run of "${name}", version ${version}, came to this step.`];
}

export const JOURNEY_RULES: OriginRules = {
  reasonToSkip(send, recipient) {
    const { catalog } = recipient;
    const run = recipient.runOf(send);
    const stopped = journeyOf(catalog, send.experienceId)?.stoppedVersion ?? 0;
    const ending = !run ? 'TRIGGER_GONE' : run.version <= stopped ? 'STOPPED' : run.ended?.code;
    // An editor can ask for a failed message again after its run has gone on to finish.
    if (ending && ending !== 'FINISHED' && ending !== 'EXIT_STEP') {
      return { code: 'CANCELLED', reason: `The run has ended. ${ENDINGS[ending]}` };
    }
    if (send.policy === 'TRANSACTIONAL' && run?.trigger.untrusted) return UNTRUSTED;

    // A message that only earlier versions send keeps no connection from being deleted.
    const connectionId = catalog.experiences.get(send.experienceId)?.vehicle.connectionId ?? '';
    if (catalog.connections.get(connectionId)?.deletedAt) return NO_CONNECTION;

    // Waiting for an address would hold up the run's later steps, which may not need one.
    const reason = missingAddress(send, recipient);
    return reason === undefined ? undefined : { code: 'UNREACHABLE', reason };
  },

  rankOf: (catalog, { id }) => rankIn(catalog, journeyOf(catalog, id)),

  pauseOf: (catalog, { id }) =>
    journeyOf(catalog, id)?.status === 'PAUSED' ? 'The journey is paused.' : undefined,

  resumedAt: (catalog, send) => journeyOf(catalog, send.experienceId)?.resumedAt ?? undefined,
};
