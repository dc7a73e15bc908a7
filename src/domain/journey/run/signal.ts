// A signal is the little that runs need to know of an event which a journey watches for. So a run
// reads no history to learn whether it should start, end or stop waiting.
import { hash } from 'node:crypto';
import { type Activity, hasKnownTime, nameOf } from '../../activity/activity.ts';
import type { EventType } from '../../activity/schema.ts';
import { isUnproven } from '../../activity/trust.ts';
import { canonicalJson } from '../../common/json.ts';
import type { Instant } from '../../common/time.ts';
import type { LogPoint } from '../../log/point.ts';
import { activityKey } from '../../log/streams.ts';
import { EXPIRY_MS } from '../../message/send.ts';
import { numberIn } from '../../profile/cells.ts';
import { isCounted } from '../../profile/fold.ts';
import {
  isCancellation,
  isCancelled,
  orderIdOf,
  orderIn,
  restatesOrder,
  UNNUMBERED,
  withTrueType,
} from '../../profile/orders.ts';
import { LOGGED } from '../../profile/placed-orders.ts';
import { type Profile, spanAt, spanId } from '../../profile/profile.ts';
import type { ActivityEvent } from '../../profile/record-event.ts';
import { believedPart, standingOf } from '../../profile/standing.ts';
import { digestOf, type EventMatch, isMatch, keyIn } from '../event-match.ts';
import type { Definition } from '../journey.ts';
import { stepsOfKind } from '../step.ts';
import { isJourneyUpdate } from '../update.ts';

/** A journey, as it was defined when an event came. */
export interface Start {
  readonly journeyId: string;
  readonly key: string | null;
  readonly isOnce: boolean;
}

export interface Signal extends LogPoint {
  readonly ref: string;
  /** The key of its activity stream. */
  readonly streamKey: string;
  /** The id of its span. */
  readonly owner: string;
  /** For any event of an order, when the order was placed. */
  readonly time: Instant;
  readonly eventType: EventType;
  readonly importId?: string;
  readonly untrusted?: true;
  readonly unproven?: true;
  readonly sendId?: string;
  readonly orderId?: string;
  /** The journeys whose trigger it is. */
  readonly starts: readonly Start[];
  /** The digests of the exits and waits that it matches. */
  readonly matches: readonly string[];
  /** What it has at those journeys' keys, as pairs of a path and a value. */
  readonly keys: readonly (readonly [string, string])[];
}

export type LoggedActivity = ActivityEvent & {
  readonly metadata: { readonly correlationId: string };
};

/** Names an event in a way that a backup keeps. Like events of one request share it. */
export function refOf({ data, metadata }: LoggedActivity): string {
  const content = canonicalJson([metadata.correlationId, data.type, data.time, data.attributes]);
  return hash('sha256', content, 'base64url').slice(0, 16);
}

export function keyOfSignal({ keys }: Signal, path: string | null): string {
  return keys.find(([each]) => each === path)?.[1] ?? '';
}

interface Watch {
  readonly match: EventMatch;
  readonly key: string | null;
  /** The journey that it starts, unless it is an exit or a wait. */
  readonly starts?: Start;
  /** Nothing that happened much before this matters to it. */
  readonly since: Instant;
}

export interface Watched {
  readonly journeyId: string;
  /** The version that new runs get, and when its trigger began to count. */
  readonly latest: Definition;
  readonly openedAt: Instant;
  /** Each version that may have open runs, and when the first of them was published. */
  readonly versions: readonly Definition[];
  readonly since: Instant;
}

/** All that some journeys watch for, by event name, so that any other event costs two look-ups. */
export class Watches {
  private readonly byEvent = new Map<string, Watch[]>();

  constructor(journeys: readonly Watched[]) {
    const seen = new Set<string>();
    for (const { journeyId, latest, openedAt, versions, since } of journeys) {
      const { trigger, key } = latest;
      if (trigger.kind === 'event') {
        const starts = { journeyId, key, isOnce: latest.reentry === 'NEVER' };
        this.add({ match: trigger.match, key, starts, since: openedAt });
      }

      for (const version of versions) {
        const waits = stepsOfKind(version.steps, 'waitFor').map(({ match }) => match);
        for (const match of [...version.exitOn, ...waits]) {
          const id = JSON.stringify([journeyId, digestOf(match), version.key]);
          if (!seen.has(id)) this.add({ match, key: version.key, since: since - EXPIRY_MS });
          seen.add(id);
        }
      }
    }
  }

  /** As if a draft had been published at a time. */
  static ofDraft(journeyId: string, draft: Definition, since: Instant): Watches {
    return new Watches([{ journeyId, latest: draft, openedAt: since, versions: [draft], since }]);
  }

  /** These two are quick tests, which can only say no for sure. */
  mayStart(activity: Activity): boolean {
    return this.watching(withTrueType(activity)).some(({ starts }) => starts);
  }

  mayMatch(activity: Activity): boolean {
    const { byEvent } = this;
    if (byEvent.has(activity.type) || byEvent.has(nameOf(activity))) return true;
    return activity.type === 'purchase' && byEvent.has('refund');
  }

  /** `profile` has just taken the event. `mayStart` is false for an import that sets off nothing. */
  signalOf(event: LoggedActivity, profile: Profile, mayStart: boolean): Signal | undefined {
    const sent = withTrueType(event.data);
    const watches = this.watching(sent);
    if (watches.length === 0 || !hasKnownTime(sent) || isJourneyUpdate(sent)) return undefined;

    const { position, metadata } = event;
    const place = { key: activityKey(event.stream), position };
    const standing = standingOf(profile, event.data, place);
    const activity = believedPart(sent, standing);
    const matched = watches.filter(({ match }) => isMatch(match, activity));
    if (matched.length === 0 || !isCounted({ activity, standing })) return undefined;
    if (restatesOrder(activity, profile.facts)) return undefined;

    const order = orderPlacedBy(activity, position, profile);
    if (order?.isCancelled) return undefined;
    const time = Math.min(order?.placedAt ?? activity.time, metadata.at);
    const isFresh = mayStart && metadata.at - time <= EXPIRY_MS;
    const matters = ({ starts, since }: Watch) =>
      starts ? isFresh && !(order?.isRestated && time < since) : time >= since;

    const hits = matched.filter(matters);
    const span = hits.length > 0 && spanAt(profile, place);
    if (!span) return undefined;

    const paths = new Set(hits.flatMap(({ key }) => key ?? []));
    return {
      ref: refOf(event),
      position,
      at: metadata.at,
      streamKey: place.key,
      owner: spanId(span),
      time,
      eventType: activity.type,
      importId: activity.importId,
      untrusted: activity.untrusted,
      unproven: isUnproven(activity) || undefined,
      sendId: activity.sendId,
      orderId: order?.id,
      starts: hits.flatMap(({ starts }) => starts ?? []),
      matches: hits.flatMap(({ starts, match }) => (starts ? [] : digestOf(match))),
      keys: [...paths].map((path) => [path, keyIn(activity, path)]),
    };
  }

  private watching(activity: Activity): readonly Watch[] {
    const name = nameOf(activity);
    const ofType = this.byEvent.get(activity.type) ?? [];
    return name === activity.type ? ofType : [...ofType, ...(this.byEvent.get(name) ?? [])];
  }

  private add(watch: Watch): void {
    const { event } = watch.match;
    this.byEvent.set(event, [...(this.byEvent.get(event) ?? []), watch]);
  }
}

/** A later event of an order, such as another line or a new status, is as old as the order. */
function orderPlacedBy(activity: Activity, position: string, { facts }: Profile) {
  const id = orderIdOf(activity);
  const places = activity.type === 'purchase' && !isCancellation(activity);
  if (!places || id === UNNUMBERED) return undefined;

  const notes = orderIn(facts, id);
  const logged = notes.get(LOGGED);
  const isRestated = logged !== undefined && 'order' in logged && logged.order < position;
  return {
    id,
    placedAt: numberIn(notes.get('placed')),
    isRestated,
    isCancelled: isCancelled(notes),
  };
}
