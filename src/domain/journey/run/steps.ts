// What each kind of step does when a run comes to it, and when it lets the run go on.
import { hash } from 'node:crypto';
import { type Instant, SECOND_MS } from '../../common/time.ts';
import { groundsOfRule } from '../../decision/grounds.ts';
import { zoneOf } from '../../message/quiet-hours.ts';
import { hasEnded } from '../../message/send.ts';
import { passesFilter } from '../event-match.ts';
import {
  type BranchStep,
  type Case,
  type SplitStep,
  type Step,
  stepsById,
  type UpdateStep,
  type WaitForStep,
} from '../step.ts';
import { settableFields } from '../update.ts';
import { predecessorsOf } from './admission.ts';
import { endOfWait } from './dates.ts';
import { firstAwaited } from './endings.ts';
import type { RunEventData } from './events.ts';
import { currentVisit, type Run, type Visit, visitAt } from './run.ts';
import { isHeldOut, type RunSituation } from './situation.ts';

type Departure = Omit<RunEventData['StepLeft'], 'runId' | 'stepId'>;

const [CAME, TIMED_OUT] = [0, 1];

export function arrival(step: Step, at: Instant, situation: RunSituation): Visit {
  const stepId = step.id;
  const { person, catalog } = situation;

  switch (step.kind) {
    case 'send':
      return { stepId, at, sendId: situation.newSendId() };
    case 'wait':
      return { stepId, at, until: endOfWait(step, at, zoneOf(person, catalog.settings.timeZone)) };
    case 'waitFor':
      return { stepId, at, until: at + step.seconds * SECOND_MS };
    default:
      return { stepId, at };
  }
}

/** A wait that ran out during a pause is over when the pause is, or at its next time of day. */
export function dueTimeOf(run: Run, situation: RunSituation): Instant | undefined {
  const { stepId = '', until } = currentVisit(run) ?? {};
  const { resumedAt } = situation.journey;
  if (until === undefined || resumedAt === null || resumedAt <= until) return until;

  const step = stepsById(situation.versionOf(run).steps).get(stepId)?.step;
  return step?.kind === 'wait'
    ? arrival({ ...step, seconds: 0 }, resumedAt, situation).until
    : resumedAt;
}

/** Nothing, while the run has to stay. */
export async function departure(
  step: Step,
  visit: Visit,
  run: Run,
  situation: RunSituation,
): Promise<Departure | undefined> {
  const dueAt = dueTimeOf(run, situation) ?? visit.at;

  switch (step.kind) {
    case 'send': {
      // The run stays, so that an exit can still cancel a message that quiet hours or a cap hold.
      const send = situation.sendOf(visit.sendId ?? '');
      if (send && !hasEnded(send)) return undefined;
      // What a restore passes over may have left on time, and so may what follows it.
      const endedAt = send?.code === 'RESTORED' ? undefined : send?.endedAt;
      return { at: Math.max(visit.at, endedAt ?? 0) };
    }
    case 'wait':
      return dueAt <= situation.person.now ? { at: dueAt } : undefined;
    case 'waitFor':
      return endOfWaitFor(step, visit, dueAt, run, situation);
    case 'branch':
      return { at: dueAt, ...(await chooseCase(step, run, situation)) };
    case 'split':
      return { at: dueAt, path: drawArm(step, run, situation) };
    case 'update':
      return { at: dueAt, why: await update(step, run, situation) };
    case 'exit':
      return { at: dueAt };
  }
}

function endOfWaitFor(
  { match }: WaitForStep,
  visit: Visit,
  deadline: Instant,
  run: Run,
  situation: RunSituation,
): Departure | undefined {
  const signal = firstAwaited([match], run, situation);
  if (signal && signal.at <= deadline) return { at: Math.max(visit.at, signal.at), path: CAME };
  return deadline <= situation.person.now ? { at: deadline, path: TIMED_OUT } : undefined;
}

async function chooseCase({ cases }: BranchStep, run: Run, situation: RunSituation) {
  const whyNot: string[] = [];
  for (const [path, each] of cases.entries()) {
    const { holds, why } = await judge(each, run, situation);
    if (holds) return { path, why };
    whyNot.push(...why);
  }
  return { path: cases.length, why: [...new Set(whyNot)] };
}

async function judge({ person: rule, event }: Case, run: Run, situation: RunSituation) {
  const { catalog, ruleEnv: env, person } = situation;
  const why: string[] = [];

  if (rule) {
    const { matched, grounds } = groundsOfRule(rule, { catalog, env, person, now: person.now });
    if (!matched) return { holds: false, why: grounds };
    why.push(...grounds);
  }
  if (!event) return { holds: true, why };

  const condition = event.filter?.replace(/^FILTER\s+/i, '');
  const activities = await situation.triggerEvents(run.trigger);
  return activities.some((activity) => passesFilter(event, activity))
    ? { holds: true, why: [...why, `The trigger event matches ${condition}.`] }
    : { holds: false, why: [`The trigger event does not match ${condition}.`] };
}

/** The draw follows from the run's id, so every node makes the same one, as a rehearsal does. */
function drawArm({ id, percents }: SplitStep, run: Run, situation: RunSituation): number {
  const drawn = predecessorsOf(run, situation)
    .map((other) => visitAt(other, id)?.path)
    .find((path) => path !== undefined && path < percents.length);
  if (drawn !== undefined) return drawn;

  const total = percents.reduce((sum, percent) => sum + percent, 0);
  let point = (hash('sha256', `${run.id}:${id}`, 'buffer').readUInt32BE() / 2 ** 32) * total;
  return percents.findIndex((percent) => {
    point -= percent;
    return point < 0;
  });
}

/** A holdout is left as it would be without the journey, so it gets no updates either. */
async function update(step: UpdateStep, run: Run, situation: RunSituation) {
  if (isHeldOut(situation.person.profile, run.journeyId, situation.versionOf(run))) {
    return ['Nothing was set, because the person is in the holdout.'];
  }
  if (
    predecessorsOf(run, situation).some((other) => visitAt(other, step.id)?.leftAt !== undefined)
  ) {
    return ['Nothing was set, because the run that this one took over had set it.'];
  }

  const { fields, passedOver } = settableFields(step, run.trigger);
  const isEmpty = Object.keys(fields).length === 0;
  const problem = isEmpty ? undefined : await situation.update(run, { ...step, fields });
  if (problem !== undefined) return [`Nothing was set. ${problem}`];
  return [
    ...Object.keys(fields).map((name) => `"${name}" was set.`),
    ...passedOver.map((name) => `"${name}" was not set, because it reads an unproven event.`),
  ];
}
