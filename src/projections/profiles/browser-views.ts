import { LRUCache } from 'lru-cache';
import { type Identifier, KEY_LENGTH, type KeyOf } from '../../domain/activity/identifiers.ts';
import { resendFilter } from '../../domain/activity/resends.ts';
import { eachInSteps, filterInSteps } from '../../domain/common/steps.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Erasure } from '../../domain/identity/erasure.ts';
import { isDecision, isEvent } from '../../domain/log/events.ts';
import {
  activityKey,
  activityStream,
  deliveryOwner,
  deliveryStream,
} from '../../domain/log/streams.ts';
import { emptyView, seeIdentifiers } from '../../domain/profile/browser-view.ts';
import type { Computations } from '../../domain/profile/computed/computation.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { recordEvent } from '../../domain/profile/record-event.ts';
import type { LogReader, Position, StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import { streamsErasedBy } from '../erasures/erased-events.ts';
import { inSlices } from '../slices.ts';
import { Table } from '../table.ts';

const CACHED_VIEWS = 2_000;
/** Each may add a stream that every decision for the browser has to read. */
const NAMED_MAX = 50;

/** Where the events of a cookie are, beyond the streams that are named after it. */
interface Trail {
  /** When the cookie first came with another identifier. */
  readonly tiedAt: Position;
  /** The first revision of each stream that tells of it. */
  readonly streams: Readonly<Record<string, number>>;
  /** The keys that it has named. Streams are not counted, since they depend on who exists. */
  readonly named: readonly string[];
  /** When it named too many. From then on, events that name anyone are not in its view. */
  readonly fullAt?: Position;
}

export interface ViewDependencies {
  readonly store: LogReader;
  readonly keyOf: KeyOf;
  readonly valuesMax: number;
  computations(): Computations;
  erasedAt(key: string): Instant | undefined;
  isUndone(event: StoredEvent): boolean;
}

/**
 * The views of browsers that have named a person. Each is folded from the log when it is asked
 * for, and kept up from where it left off, so none is stored. Any other browser's profile is its view.
 */
export class BrowserViews {
  private readonly trails: Table<string, Trail>;
  private readonly folds = new LRUCache<string, ViewFold>({ max: CACHED_VIEWS });

  constructor(
    database: ReadDatabase,
    private readonly dependencies: ViewDependencies,
  ) {
    this.trails = new Table(database, {
      name: 'cookie_trails',
      keyType: 'TEXT',
      cacheSize: 10_000,
    });
  }

  hasNamedAnyone(cookieKey: string): boolean {
    return this.trails.get(cookieKey) !== undefined;
  }

  /** Takes an event that named a cookie, or a decision that was made for its browser. */
  note(cookieKey: string, event: StoredEvent, identifiers: readonly Identifier[] = []): void {
    const { stream, revision, position } = event;
    if (stream === activityStream(cookieKey) || stream === deliveryStream(cookieKey)) return;
    const trail = this.trails.get(cookieKey) ?? { tiedAt: position, streams: {}, named: [] };
    if (trail.fullAt && identifiers.length > 0) return;

    const keys = identifiers.flatMap(({ kind, key }) => (kind === '_uid' ? [] : key));
    const named = [...new Set([...trail.named, ...keys])];
    if (named.length > NAMED_MAX) {
      this.trails.set(cookieKey, { ...trail, fullAt: position });
    } else if (named.length > trail.named.length || !Object.hasOwn(trail.streams, stream)) {
      const streams = { [stream]: revision, ...trail.streams };
      this.trails.set(cookieKey, { ...trail, named, streams });
    }
  }

  erase(erasure: Erasure): void {
    for (const key of erasure.keys) this.trails.delete(key);

    const erased = streamsErasedBy(erasure);
    for (const { key } of erasure.shared ?? []) {
      const trail = this.trails.get(key);
      if (!trail) continue;
      const left = Object.entries(trail.streams).filter(([each]) => !erased.includes(each));
      const named = trail.named.filter((each) => !erasure.keys.includes(each));
      this.trails.set(key, { ...trail, named, streams: Object.fromEntries(left) });
    }
    this.foldAfresh();
  }

  foldAfresh(): void {
    this.folds.clear();
  }

  async viewOf(cookie: Identifier): Promise<Profile> {
    const fold = this.foldOf(cookie);
    await Promise.all(
      this.streamsOf(cookie).map(async ([stream, first]) => {
        const from = fold.nextRevisionOf(stream) ?? first;
        const events = await this.dependencies.store.readStream(stream, from);
        const trail = this.trails.get(cookie.key);
        await inSlices(eachInSteps(events, (event) => fold.take(event, trail)));
      }),
    );
    return fold.view;
  }

  /** For a replay, which needs the events themselves. */
  async eventsOf(cookie: Identifier): Promise<StoredEvent[]> {
    const { store } = this.dependencies;
    const read = await Promise.all(
      this.streamsOf(cookie).map(([stream, first]) => store.readStream(stream, first)),
    );
    const isInView = viewFilter(cookie, this.dependencies);
    const trail = this.trails.get(cookie.key);
    return inSlices(filterInSteps(read.flat(), (event) => isInView(event, trail)));
  }

  private streamsOf({ key }: Identifier): [stream: string, firstRevision: number][] {
    const own = { [activityStream(key)]: 0, [deliveryStream(key)]: 0 };
    return Object.entries({ ...own, ...this.trails.get(key)?.streams });
  }

  private foldOf(cookie: Identifier): ViewFold {
    const computations = this.dependencies.computations();
    const kept = this.folds.get(cookie.key);
    if (kept?.computations === computations) return kept;

    const fold = new ViewFold(cookie, computations, this.dependencies);
    this.folds.set(cookie.key, fold);
    return fold;
  }
}

/** Answers, for each event of a stream in turn, whether it is in a cookie's view. */
function viewFilter(cookie: Identifier, { erasedAt, isUndone }: ViewDependencies) {
  const resendFilters = new Map<string, ReturnType<typeof resendFilter>>();
  const decisionIds = new Set<string>();

  return (event: StoredEvent, trail: Trail | undefined): boolean => {
    const { stream, position } = event;
    const { tiedAt, fullAt } = trail ?? {};
    // An erasure leaves the read models before its events leave the log.
    const key = deliveryOwner(stream)?.slice(0, KEY_LENGTH) ?? activityKey(stream);
    if (event.metadata.at < (erasedAt(key) ?? Number.NEGATIVE_INFINITY)) return false;

    if (isUndone(event)) return false;
    if (isEvent(event, 'ActivityRecorded')) {
      if (fullAt && position >= fullAt && key !== cookie.key) return false;
      const isFirst = resendFilters.get(stream) ?? resendFilter();
      resendFilters.set(stream, isFirst);
      return event.data.identifiers._uid === cookie.value && isFirst(event.data);
    }
    if (isEvent(event, 'OutcomeRecorded')) return decisionIds.has(event.data.decisionId);
    if (!isDecision(event)) return false;

    const wasAlone = deliveryOwner(stream) === cookie.key && !(tiedAt && position >= tiedAt);
    const wasShown = wasAlone || event.data.browser === cookie.key;
    if (wasShown) decisionIds.add(event.data.decisionId);
    return wasShown;
  };
}

class ViewFold {
  readonly view: Profile;
  private readonly nextRevisions = new Map<string, number>();
  private readonly isInView: ReturnType<typeof viewFilter>;

  constructor(
    cookie: Identifier,
    readonly computations: Computations,
    private readonly dependencies: ViewDependencies,
  ) {
    this.view = emptyView(cookie.key);
    this.isInView = viewFilter(cookie, dependencies);
  }

  nextRevisionOf(stream: string): number | undefined {
    return this.nextRevisions.get(stream);
  }

  /** Two requests at once may both read an event. */
  take(event: StoredEvent, trail: Trail | undefined): void {
    if (event.revision < (this.nextRevisionOf(event.stream) ?? 0)) return;
    this.nextRevisions.set(event.stream, event.revision + 1);
    if (!this.isInView(event, trail)) return;

    const { keyOf, valuesMax } = this.dependencies;
    if (isEvent(event, 'ActivityRecorded')) seeIdentifiers(this.view, event.data, keyOf);
    recordEvent(event, this.view, { valuesMax, computations: [...this.computations.values()] });
  }
}
