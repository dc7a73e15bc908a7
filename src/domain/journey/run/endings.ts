// What ends a run before its last step, and what ends a wait for an event.

import { dayIn } from '../../common/calendar-day.ts';
import { type Awaited, digestOf } from '../event-match.ts';
import { predecessorsOf, supersession } from './admission.ts';
import { isSameDate } from './dates.ts';
import type { Ending } from './events.ts';
import { type Run, visitAt } from './run.ts';
import { keyOfSignal, type Signal } from './signal.ts';
import { type RunSituation, signalNamed } from './situation.ts';

/** The first event that was logged after the run began, and is not dated before its trigger. */
export function firstAwaited(
  awaited: readonly Awaited[],
  run: Run,
  situation: RunSituation,
): Signal | undefined {
  if (awaited.length === 0) return undefined;
  const { trigger } = run;
  const version = situation.versionOf(run);
  const begun = signalNamed(situation, trigger.eventRef)?.position ?? '';

  const isLater = ({ position, at, time, orderId }: Signal) =>
    position > begun &&
    (version.trigger.kind === 'event' || at >= trigger.at) &&
    time >= trigger.time &&
    (orderId === undefined || orderId !== trigger.orderId);
  const isOfStep = ({ sendId }: Signal, stepId: string) =>
    sendId !== undefined &&
    [run, ...predecessorsOf(run, situation)].some(
      (each) => visitAt(each, stepId)?.sendId === sendId,
    );
  const fits = (signal: Signal, { sameKey, stepId }: Awaited) =>
    // A run with no key stands for whatever had none, such as the cart that a purchase empties.
    (!sameKey || trigger.key === '' || keyOfSignal(signal, version.key) === trigger.key) &&
    (stepId === null ? isLater(signal) : isOfStep(signal, stepId));

  return situation.signals.find((signal) =>
    awaited.some((each) => signal.matches.includes(digestOf(each)) && fits(signal, each)),
  );
}

export function earlyEnding(run: Run, situation: RunSituation): Ending | undefined {
  const { journey, person, catalog } = situation;
  const { trigger, exitOn, goalId } = situation.versionOf(run);
  const at = person.now;

  if (run.version <= journey.stoppedVersion) return { code: 'STOPPED', at };
  if (trigger.kind === 'event' && !signalNamed(situation, run.trigger.eventRef)) {
    return { code: 'TRIGGER_GONE', at };
  }

  const exit = firstAwaited(exitOn, run, situation);
  const byEvent = exit && { at: exit.at, eventRef: exit.ref };
  if (goalId !== null && person.isMember(goalId)) return { code: 'GOAL', at, ...byEvent };
  if (byEvent) return { code: 'EXIT_EVENT', ...byEvent };

  if (trigger.kind === 'date') {
    const date = dayIn(person.field(trigger.field), catalog.settings.timeZone);
    if (!isSameDate(trigger, run.trigger.date, date)) return { code: 'DATE_CHANGED', at };
  }
  const superseded = supersession(run, situation);
  return superseded && { ...superseded, at };
}
