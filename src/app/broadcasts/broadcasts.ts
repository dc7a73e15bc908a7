// How a broadcast stands.
import { type Broadcast, isUnderWay } from '../../domain/broadcast/broadcast.ts';
import {
  keyOf,
  nextOccurrence,
  type Occurrence,
  type Upcoming,
} from '../../domain/broadcast/occurrence.ts';
import { type Progress, progressOf, statusOf } from '../../domain/broadcast/progress.ts';
import { type ScheduleInput, validSchedule } from '../../domain/broadcast/schedule.ts';
import { within } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Caller } from '../access/permissions.ts';
import { experienceTrouble, jobTrouble } from '../jobs/health.ts';
import { jobId } from '../jobs/job-kind.ts';
import { importWaitFor } from '../jobs/running-import.ts';
import { restorePause } from '../outbox/restore-pause.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics &
  Uses<'jobs' | 'restore'> &
  Reads<'broadcasts' | 'imports' | 'jobs' | 'membership' | 'messages'>;

export const BROADCAST_JOB = 'broadcast';
const TIMES_PREVIEWED = 5;

/** Newest first. */
export function occurrencesOf({ models }: Reads<'broadcasts'>, { id }: Broadcast): Occurrence[] {
  return models.broadcasts.of(id).occurrences.toReversed();
}

export function statusOfBroadcast({ models }: Reads<'broadcasts'>, broadcast: Broadcast) {
  return statusOf(broadcast, models.broadcasts.of(broadcast.id).occurrences);
}

export function progressOfOccurrence(
  { models }: Reads<'messages'>,
  occurrence: Occurrence,
): Progress {
  return progressOf(models.messages.table.countsOfKey(keyOf(occurrence)));
}

export function upcomingOf(app: Basics & Reads<'broadcasts'>, broadcast: Broadcast) {
  const [last] = occurrencesOf(app, broadcast);
  if (!isUnderWay(broadcast)) return undefined;
  return nextOccurrence(broadcast, last, app.catalog.settings.timeZone);
}

/** The first times that a broadcast would go out on this schedule, if it were started now. */
export function plannedTimes(app: Basics, caller: Caller, input: ScheduleInput): Instant[] {
  app.authorize(caller, 'read');
  const activeSince = app.clock.now();
  const schedule = within('schedule', () => validSchedule(input, activeSince));
  const started = { schedule, state: 'ACTIVE', activeSince } as const;

  const times: Upcoming[] = [];
  while (times.length < TIMES_PREVIEWED) {
    const next = nextOccurrence(started, times.at(-1), app.catalog.settings.timeZone);
    if (!next) break;
    times.push(next);
  }
  return times.map(({ scheduledAt }) => scheduledAt);
}

/** Its own job's, or else that of a connection which it sends through. */
export function broadcastTrouble(app: Deps, caller: Caller, { id, experienceIds }: Broadcast) {
  return [
    jobTrouble(app, caller, jobId({ name: BROADCAST_JOB }, id)),
    ...experienceIds.map((each) => experienceTrouble(app, caller, each)),
  ].find((trouble) => trouble !== undefined);
}

/** Why it takes no step. Halfway through an import, its audience is not yet what was meant. */
export function blockerOfBroadcast(app: Deps, broadcast: Broadcast): string | undefined {
  const startsAt = upcomingOf(app, broadcast)?.startsAt ?? Number.POSITIVE_INFINITY;
  const isToBegin = startsAt <= app.clock.now();
  return restorePause(app) ?? (isToBegin ? importWaitFor(app, broadcast.audienceId) : undefined);
}
