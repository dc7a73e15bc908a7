import type { Command, Context } from '../catalog/context.ts';
import { isLive } from '../catalog/entity.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { expectVersion } from '../catalog/input.ts';
import { get, getAny } from '../catalog/lookup.ts';
import { restoredSlug } from '../catalog/naming.ts';
import { sameJson } from '../common/json.ts';
import { badInput, conflict } from '../common/refusal.ts';
import { rankRestored, rankToKeep } from '../prioritization/kept-rank.ts';
import { definitionOf, isRunning, type Journey } from './journey.ts';
import { publishMessages } from './messages.ts';
import { problemsOf } from './problems.ts';

export function hasUnpublishedChanges(journey: Journey): boolean {
  return !journey.published || !sameJson(definitionOf(journey), definitionOf(journey.published));
}

/** Makes the draft the version that new runs get. A paused journey stays paused. */
export function publishJourney(id: string, expectedVersion?: number | null): Command {
  return (context) => {
    const journey = get(context.catalog, 'journeys', id);
    expectVersion(journey, expectedVersion);
    if (isRunning(journey) && !hasUnpublishedChanges(journey)) return [];

    const problem = problemsOf(journey, context).find(({ severity }) => severity === 'ERROR');
    if (problem) throw badInput('steps', problem.message);

    return publishing(context, journey);
  };
}

export function publishing(context: Context, journey: Journey): ConfigEvent[] {
  const { messages, events } = publishMessages(context, journey);
  return [{ type: 'JourneyPublished', subject: journey.id, data: { messages } }, ...events];
}

function running(journey: Journey): Journey {
  if (isRunning(journey)) return journey;
  throw conflict(`"${journey.name}" is not running. Publish it first.`, 'id');
}

export function pauseJourney(id: string): Command {
  return ({ catalog }) => {
    const { id: subject, status } = running(get(catalog, 'journeys', id));
    return status === 'PAUSED' ? [] : [{ type: 'JourneyPaused', subject, data: {} }];
  };
}

export function resumeJourney(id: string): Command {
  return ({ catalog }) => {
    const { id: subject, status } = running(get(catalog, 'journeys', id));
    return status === 'LIVE' ? [] : [{ type: 'JourneyResumed', subject, data: {} }];
  };
}

/** Ends every open run. A later publish starts afresh. */
export function stopJourney(id: string): Command {
  return ({ catalog }) => {
    const journey = get(catalog, 'journeys', id);
    return journey.status === 'STOPPED' ? [] : stopping(running(journey));
  };
}

function stopping(journey: Journey): ConfigEvent[] {
  return isRunning(journey) ? [{ type: 'JourneyStopped', subject: journey.id, data: {} }] : [];
}

export function deleteJourney(id: string): Command {
  return ({ catalog }) => {
    const journey = get(catalog, 'journeys', id);
    const messages = journey.messages.map(
      ({ experienceId: subject }) => ({ type: 'ExperienceDeleted', subject, data: {} }) as const,
    );
    return [
      ...stopping(journey),
      { type: 'JourneyDeleted', subject: journey.id, data: rankToKeep(catalog, null, journey) },
      ...messages,
    ];
  };
}

/** One that was running comes back stopped. */
export function restoreJourney(id: string): Command {
  return ({ catalog }) => {
    const journey = getAny(catalog, 'journeys', id);
    if (isLive(journey)) return [];

    const slug = restoredSlug(catalog, 'journeys', journey);
    const messages = journey.messages.map(({ experienceId: subject }): ConfigEvent => {
      const experience = getAny(catalog, 'experiences', subject);
      const data = { slug: restoredSlug(catalog, 'experiences', experience) };
      return { type: 'ExperienceRestored', subject, data };
    });
    return [
      { type: 'JourneyRestored', subject: journey.id, data: { slug } },
      ...rankRestored(catalog, null, journey),
      ...messages,
    ];
  };
}
