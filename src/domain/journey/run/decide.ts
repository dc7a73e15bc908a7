// The decider of a journey's runs. Each call gives the next few facts, all for one stream.
import { hash } from 'node:crypto';
import type { Instant } from '../../common/time.ts';
import { pathsOf, type Step, stepsById } from '../step.ts';
import { isRepeat, obstacleTo } from './admission.ts';
import { earlyEnding } from './endings.ts';
import type { Ending, RunEvent } from './events.ts';
import type { Pending } from './pending.ts';
import { currentVisit, evolveRun, isOpen, type Run, startedRun } from './run.ts';
import type { RunSituation } from './situation.ts';
import { arrival, departure, dueTimeOf } from './steps.ts';
import { pendingTriggers, upcomingDate } from './triggers.ts';

export interface Progress {
  /** The profile id whose stream the events go to. */
  readonly owner: string;
  readonly events: readonly RunEvent[];
  /** The run as they leave it, unless they only decline one. */
  readonly run?: Run;
}

/** Open runs come first, since one that ends may make room for the next trigger. */
export async function decide(situation: RunSituation): Promise<Progress | undefined> {
  const open = situation.runs.filter(isOpen);
  for (const run of open) {
    const ending = earlyEnding(run, situation);
    if (ending) return progress(run, [ended(run, ending)]);
  }
  if (situation.journey.status !== 'LIVE') return undefined;

  for (const run of open) {
    const events = await advance(run, situation);
    if (events.length > 0) return progress(run, events);
  }
  return answerTrigger(situation);
}

/** When time alone will next give `decide` something to do. */
export function nextDueAt(situation: RunSituation): Instant {
  const { journey, runs } = situation;
  if (journey.status !== 'LIVE') return Number.POSITIVE_INFINITY;

  const trigger = journey.published?.trigger;
  const times = [
    trigger?.kind === 'date' ? upcomingDate(situation, trigger)?.at : undefined,
    ...runs.map((run) => dueTimeOf(run, situation)),
  ];
  return Math.min(...times.filter((time) => time !== undefined));
}

function progress(run: Run, events: readonly RunEvent[]): Progress {
  return { owner: run.owner, events, run: events.reduce(evolveRun, run) };
}

function ended(run: Run, ending: Ending): RunEvent {
  const { sendId } = currentVisit(run) ?? {};
  return { type: 'RunEnded', data: { runId: run.id, ...ending, sendId } };
}

async function answerTrigger(situation: RunSituation): Promise<Progress | undefined> {
  const { id: journeyId, published: version } = situation.journey;
  if (!version) return undefined;

  const triggers = await pendingTriggers(situation, version);
  let declined: Progress | undefined;
  for (const pending of triggers.filter((each) => !isRepeat(each, situation, version))) {
    const { owner, trigger } = pending;
    const code = obstacleTo(pending, situation, version);
    // The last of several declines in a row stands for them all.
    if (declined && (!code || owner !== declined.owner)) break;
    if (!code) return start(pending, version.number, situation);
    declined = { owner, events: [{ type: 'RunDeclined', data: { journeyId, trigger, code } }] };
  }
  return declined;
}

async function start(
  pending: Pending,
  version: number,
  situation: RunSituation,
): Promise<Progress> {
  const { owner, trigger, position } = pending;
  const journeyId = situation.journey.id;
  const when = trigger.news ? [trigger.key, trigger.news.revision] : [trigger.at];
  const cause = position ? [trigger.eventRef, trigger.key] : when;
  const runId = hash('sha256', JSON.stringify([journeyId, owner, ...cause]), 'hex').slice(0, 24);

  const data = { runId, journeyId, version, trigger };
  const run = startedRun(data, owner);
  // Whatever was logged since the trigger may have ended it already, or it may replace another.
  const withRun = { ...situation, runs: [...situation.runs, run] };
  const ending = earlyEnding(run, withRun);
  const hasRival = situation.runs.some(
    (other) => isOpen(other) && other.trigger.key === trigger.key,
  );
  const steps = ending ? [ended(run, ending)] : hasRival ? [] : await advance(run, withRun);
  return progress(run, [{ type: 'RunStarted', data }, ...steps]);
}

/** Takes steps until one has to wait, or has done something that the next must be able to see. */
async function advance(from: Run, situation: RunSituation): Promise<RunEvent[]> {
  const events: RunEvent[] = [];
  const { steps } = situation.versionOf(from);
  const runId = from.id;
  let run = from;
  const record = (event: RunEvent) => {
    events.push(event);
    run = evolveRun(run, event);
  };

  for (;;) {
    const visit = currentVisit(run);
    const step = visit && stepsById(steps).get(visit.stepId)?.step;
    if (visit && step) {
      const left = await departure(step, visit, run, situation);
      if (!left) return events;
      record({ type: 'StepLeft', data: { runId, stepId: step.id, ...left } });
      if (step.kind === 'exit') return [...events, ended(run, { code: 'EXIT_STEP', at: left.at })];
      if (step.kind === 'update') return events;
    }

    const doneAt = run.visits.at(-1)?.leftAt ?? run.trigger.at;
    const at = Math.max(doneAt, situation.journey.resumedAt ?? doneAt);
    const next = nextStep(run, steps);
    if (!next) return [...events, ended(run, { code: 'FINISHED', at })];

    record({ type: 'StepEntered', data: { runId, ...arrival(next, at, situation) } });
    // Each has an effect, which follows only from a logged fact.
    if (next.kind === 'send' || next.kind === 'update') return events;
  }
}

function nextStep({ visits }: Run, steps: readonly Step[]): Step | undefined {
  const last = visits.at(-1);
  if (!last) return steps[0];
  const placed = stepsById(steps).get(last.stepId);
  return placed && (pathsOf(placed.step)[last.path ?? 0]?.[0] ?? placed.next);
}
