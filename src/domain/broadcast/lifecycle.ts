import { usableAudienceId } from '../audience/reference.ts';
import type { Command, Context } from '../catalog/context.ts';
import { isLive } from '../catalog/entity.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { expectVersion } from '../catalog/input.ts';
import { get, getAny } from '../catalog/lookup.ts';
import { restoredSlug } from '../catalog/naming.ts';
import { badInput, conflict } from '../common/refusal.ts';
import { MINUTE_MS, toIso } from '../common/time.ts';
import type { SelfPause } from '../deliverability/guard.ts';
import { connecting } from '../experience/lifecycle.ts';
import { hasHtmlBody } from '../mail/body.ts';
import { trackedResponses } from '../results/tracked.ts';
import { type Broadcast, isRecurring, isUnderWay } from './broadcast.ts';
import { LAST_ZONE, sameClockTime } from './schedule.ts';
import { variantsOfBroadcast } from './variants.ts';

/** Starts a draft, or goes on with one that is paused. */
export function startBroadcast(id: string, expectedVersion?: number | null): Command {
  return (context) => {
    const { catalog } = context;
    const broadcast = get(catalog, 'broadcasts', id);
    const { id: subject, state } = broadcast;
    if (state === 'ACTIVE') return [];
    expectVersion(broadcast, expectedVersion);
    if (state === 'CANCELLED') throw isOver(broadcast);

    if (hasMoreToBegin(context, broadcast)) {
      usableAudienceId(catalog, 'audience', broadcast.audienceId);
      checkTest(context, broadcast);
      checkTimeIsAhead(context, broadcast);
    }
    return [
      ...variantsOfBroadcast(catalog, broadcast).flatMap((each) => connecting(each, context)),
      { type: state === 'DRAFT' ? 'BroadcastStarted' : 'BroadcastResumed', subject, data: {} },
    ];
  };
}

/** Whether starting it can queue sends that are not queued yet. */
export function hasMoreToBegin(context: Pick<Context, 'lastOccurrenceOf'>, broadcast: Broadcast) {
  return isRecurring(broadcast) || context.lastOccurrenceOf(broadcast.id) === undefined;
}

/** A measure that cannot be taken would always give the first variant. */
function checkTest({ catalog }: Context, broadcast: Broadcast): void {
  const { test } = broadcast;
  const vehicles = variantsOfBroadcast(catalog, broadcast).map(({ vehicle }) => vehicle);
  if (!test) return;
  if (vehicles.length < 2) throw badInput('test', 'A test needs at least two variants.');

  const showsOpens = vehicles.every(hasHtmlBody);
  if (test.by === 'OPENS' && !showsOpens) {
    throw badInput('test.by', 'A test by opens needs a mail with an HTML body in each variant.');
  }
  const hidesClicks = variantsOfBroadcast(catalog, broadcast).some(
    (each) => each.vehicle.channel === 'sms' && !trackedResponses(each).includes('click'),
  );
  if (test.by === 'CLICKS' && hidesClicks) {
    throw badInput('test.by', 'A test by clicks needs each text to count its clicks.');
  }
}

/** Whoever sets a time does not mean "now". */
function checkTimeIsAhead({ catalog, now }: Context, { schedule }: Broadcast): void {
  if (schedule?.at == null) return;
  const { at, localTime } = schedule;
  const lastAt = localTime ? sameClockTime(at, catalog.settings.timeZone, LAST_ZONE) : at;
  if (lastAt > now - MINUTE_MS) return;
  const message = `Its time, ${toIso(at)}, has passed. Choose another, or none to send it now.`;
  throw badInput('schedule.at', message);
}

export function pauseBroadcast(id: string, selfPause?: SelfPause): Command {
  return ({ catalog }) => {
    const broadcast = underWay(get(catalog, 'broadcasts', id));
    if (broadcast.state === 'PAUSED') return [];
    return [
      { type: 'BroadcastPaused', subject: broadcast.id, data: selfPause ? { selfPause } : {} },
    ];
  };
}

/** What has not gone out never will. */
export function cancelBroadcast(id: string): Command {
  return ({ catalog }) => {
    const broadcast = get(catalog, 'broadcasts', id);
    return broadcast.state === 'CANCELLED' ? [] : cancelling(underWay(broadcast));
  };
}

function cancelling(broadcast: Broadcast): ConfigEvent[] {
  return isUnderWay(broadcast)
    ? [{ type: 'BroadcastCancelled', subject: broadcast.id, data: {} }]
    : [];
}

function underWay(broadcast: Broadcast): Broadcast {
  if (isUnderWay(broadcast)) return broadcast;
  throw broadcast.state === 'DRAFT'
    ? conflict(`"${broadcast.name}" has not been started.`, 'id')
    : isOver(broadcast);
}

function isOver({ name }: Broadcast) {
  return conflict(`"${name}" is over. Duplicate it to send it again.`, 'id');
}

/** Its job says so, once nothing is left to send. A pause that came just before stands. */
export function endBroadcast(id: string): Command {
  return ({ catalog }) => {
    const { endedAt, state } = getAny(catalog, 'broadcasts', id);
    if (endedAt !== null || state === 'PAUSED') return [];
    return [{ type: 'BroadcastEnded', subject: id, data: {} }];
  };
}

export function deleteBroadcast(id: string): Command {
  return ({ catalog }) => {
    const broadcast = get(catalog, 'broadcasts', id);
    return [
      ...cancelling(broadcast),
      { type: 'BroadcastDeleted', subject: broadcast.id, data: {} },
      ...broadcast.experienceIds.map(
        (subject) => ({ type: 'ExperienceDeleted', subject, data: {} }) as const,
      ),
    ];
  };
}

/** One that was under way comes back cancelled. */
export function restoreBroadcast(id: string): Command {
  return ({ catalog }) => {
    const broadcast = getAny(catalog, 'broadcasts', id);
    if (isLive(broadcast)) return [];

    const slug = restoredSlug(catalog, 'broadcasts', broadcast);
    const variants = variantsOfBroadcast(catalog, broadcast).map((variant): ConfigEvent => {
      const data = { slug: restoredSlug(catalog, 'experiences', variant) };
      return { type: 'ExperienceRestored', subject: variant.id, data };
    });
    return [{ type: 'BroadcastRestored', subject: broadcast.id, data: { slug } }, ...variants];
  };
}
