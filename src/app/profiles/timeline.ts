import { type Activity, type Edit, nameOf } from '../../domain/activity/activity.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { type Instant, toIso } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import { type OrderSummary, summarizeOrder } from '../../domain/profile/order-summary.ts';
import { orderIdOf, UNNUMBERED, withTrueType } from '../../domain/profile/orders.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { Caller } from '../access/permissions.ts';
import { type Page, type PageRequest, pageOf } from '../paging.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'store'> & Reads<'profiles'>;

/** An event of a person's activity, or of their delivery stream, whatever its type. */
export interface TimelineEntry {
  readonly id: string;
  readonly kind: 'ACTIVITY' | 'DELIVERY';
  readonly type: string;
  readonly name: string;
  readonly at: Instant;
  readonly recordedAt: Instant;
  readonly actor: string;
  readonly source?: string;
  readonly untrusted: boolean;
  readonly proven: readonly string[];
  readonly importId?: string;
  readonly edit?: Edit;
  readonly order?: OrderSummary;
  readonly data: JsonObject;
}

export interface TimelineFilter {
  readonly kind?: TimelineEntry['kind'] | null;
  /** Types, or the names of custom events. */
  readonly types?: readonly string[] | null;
  /** Whether each step of a run has entries, as it does unless this is false. */
  readonly runSteps?: boolean;
}

export interface ActivityFilter extends Omit<TimelineFilter, 'kind'> {
  readonly source?: string | null;
  readonly includeImports: boolean;
}

export interface Arrival {
  readonly profileId: string;
  readonly entry: TimelineEntry;
}

function entryOf(event: StoredEvent): TimelineEntry {
  const { at, actor } = event.metadata;
  const recorded = { id: event.position, recordedAt: at, actor };
  if (!isEvent(event, 'ActivityRecorded')) {
    const { type } = event;
    // A call's data can hold a reset link or a code, which is for the recipient alone.
    const { data: _call, ...data } = event.data as JsonObject;
    return {
      ...recorded,
      kind: 'DELIVERY',
      type,
      name: type,
      at,
      untrusted: false,
      proven: [],
      data,
    };
  }

  const activity = withTrueType(event.data);
  const { type, time, source, untrusted, proven = [], importId, edit, messageId, place } = activity;
  const data = {
    event: event.data.type,
    timestamp: toIso(time),
    ...(messageId && { messageId }),
    ...event.data.identifiers,
    ...event.data.attributes,
    ...(activity.sendId && { sendId: activity.sendId }),
    ...(place && { _place: { ...place } }),
  };
  const origin = { source, untrusted: untrusted === true, proven, importId, edit };
  return {
    ...recorded,
    ...origin,
    kind: 'ACTIVITY',
    type,
    name: nameOf(activity),
    at: time,
    data,
  };
}

function passes(entry: TimelineEntry, { kind, types, runSteps = true }: TimelineFilter): boolean {
  if (!runSteps && ['StepEntered', 'StepLeft'].includes(entry.type)) return false;
  const isOfType = !types || types.includes(entry.type) || types.includes(entry.name);
  return isOfType && (kind ?? entry.kind) === entry.kind;
}

/** Oldest first. */
export async function entriesOf(
  app: Uses<'store'>,
  profile: Profile,
  { wholeOrders = false } = {},
): Promise<TimelineEntry[]> {
  const told = (await readPerson(app.store, profile.spans))
    .map((event) => ({ event, entry: entryOf(event) }))
    .sort(({ entry: a }, { entry: b }) => a.at - b.at || (a.id < b.id ? -1 : 1));
  return wholeOrders ? withWholeOrders(told, profile) : told.map(({ entry }) => entry);
}

/** The first of an order's events stands for them all. */
function withWholeOrders(
  told: readonly { event: StoredEvent; entry: TimelineEntry }[],
  { facts }: Profile,
): TimelineEntry[] {
  const byOrderId = new Map<string, Activity[]>();
  const kept: { entry: TimelineEntry; purchases?: [Activity, ...Activity[]] }[] = [];

  for (const { event, entry } of told) {
    if (!isEvent(event, 'ActivityRecorded') || entry.type !== 'purchase') {
      kept.push({ entry });
      continue;
    }
    const orderId = orderIdOf(event.data);
    const earlier = byOrderId.get(orderId);
    if (earlier) {
      earlier.push(event.data);
      continue;
    }
    const purchases: [Activity] = [event.data];
    if (orderId !== UNNUMBERED) byOrderId.set(orderId, purchases);
    kept.push({ entry, purchases });
  }

  return kept.map(({ entry, purchases }) =>
    purchases ? { ...entry, order: summarizeOrder(purchases, facts) } : entry,
  );
}

/** Newest first. */
export async function timelineOf(
  app: Deps,
  caller: Caller,
  profile: Profile,
  request: PageRequest & TimelineFilter & { readonly wholeOrders?: boolean },
): Promise<Page<TimelineEntry>> {
  app.authorize(caller, 'seePeople');
  const entries = (await entriesOf(app, profile, request)).reverse();
  return pageOf(entries, request, app.limits, (entry) => passes(entry, request));
}

export function watchActivity(
  app: Deps,
  caller: Caller,
  filter: ActivityFilter,
): AsyncIterableIterator<Arrival> {
  app.authorize(caller, 'seePeople');
  const isWanted = ({ entry }: Arrival) =>
    passes(entry, filter) &&
    (filter.source ?? entry.source) === entry.source &&
    (filter.includeImports || entry.importId === undefined);

  return app.feed(caller, (push) =>
    app.models.profiles.arrivals.add((arrivals) =>
      push(
        arrivals
          .map(({ profileId, event }) => ({ profileId, entry: entryOf(event) }))
          .filter(isWanted),
      ),
    ),
  );
}
