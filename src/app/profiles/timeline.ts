import { type Activity, type Edit, nameOf } from '../../domain/activity/activity.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { eachInSteps, mapInSteps, sortInSteps } from '../../domain/common/steps.ts';
import { type Instant, toIso } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import { type OrderSummary, summarizeOrder } from '../../domain/profile/order-summary.ts';
import { orderIdOf, UNNUMBERED, withTrueType } from '../../domain/profile/orders.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import type { AppliedActivity } from '../../projections/profiles/profile-projection.ts';
import { inSlices } from '../../projections/slices.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { Caller } from '../access/permissions.ts';
import type { Source } from '../feed.ts';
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

export function entryOf(event: StoredEvent): TimelineEntry {
  const { position: id } = event;
  const { at, actor } = event.metadata;
  if (!isEvent(event, 'ActivityRecorded')) {
    const { type } = event;
    // A call's data can hold a reset link or a code, which is for the recipient alone.
    const { data: _call, ...data } = event.data as JsonObject;
    return {
      id,
      recordedAt: at,
      actor,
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
  // Objects that start with a spread are many times slower to make and to read.
  return {
    id,
    recordedAt: at,
    actor,
    source,
    untrusted: untrusted === true,
    proven,
    importId,
    edit,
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
  const events = await readPerson(app.store, profile.spans);
  return inSlices(tell(events, profile, wholeOrders));
}

interface Told {
  readonly event: StoredEvent;
  readonly entry: TimelineEntry;
}

function* tell(events: readonly StoredEvent[], profile: Profile, wholeOrders: boolean) {
  const inTimeOrder = ({ entry: a }: Told, { entry: b }: Told) =>
    a.at - b.at || (a.id < b.id ? -1 : 1);
  const unsorted = yield* mapInSteps(events, (event) => ({ event, entry: entryOf(event) }));
  const told = yield* sortInSteps(unsorted, inTimeOrder);
  return yield* wholeOrders
    ? withWholeOrders(told, profile)
    : mapInSteps(told, ({ entry }) => entry);
}

/** The first of an order's events stands for them all. */
function* withWholeOrders(
  told: readonly Told[],
  { facts }: Profile,
): Generator<void, TimelineEntry[]> {
  const byOrderId = new Map<string, Activity[]>();
  const kept: { entry: TimelineEntry; purchases?: [Activity, ...Activity[]] }[] = [];

  yield* eachInSteps(told, ({ event, entry }) => {
    if (!isEvent(event, 'ActivityRecorded') || entry.type !== 'purchase') {
      kept.push({ entry });
      return;
    }
    const orderId = orderIdOf(event.data);
    if (byOrderId.get(orderId)?.push(event.data)) return;

    const purchases: [Activity] = [event.data];
    if (orderId !== UNNUMBERED) byOrderId.set(orderId, purchases);
    kept.push({ entry, purchases });
  });

  return yield* mapInSteps(kept, ({ entry, purchases }) =>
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

/** Each subscriber gets the same ones, so they are made, weighed and held once. */
const arrivalsOf = memoized((applied: readonly AppliedActivity[]): Arrival[] =>
  applied.map(({ profileId, event }) => ({ profileId, entry: entryOf(event) })),
);
const bytesOf = memoized(({ entry }: Arrival) => Buffer.byteLength(JSON.stringify(entry)));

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

  const source: Source<Arrival> = (push) =>
    app.models.profiles.arrivals.add((applied) => push(arrivalsOf(applied).filter(isWanted)));
  return app.feed(caller, source, { bytesOf });
}
