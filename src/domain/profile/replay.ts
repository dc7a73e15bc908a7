// A person's past, worked out again from their own events by the rules that the live profile follows.
// The generators yield after each event, so that a caller can let other work in.
import { type Identifier, identifiersOf, type KeyOf } from '../activity/identifiers.ts';
import type { Limits } from '../common/limits.ts';
import { holderOf, type IdentityGraph, profileById, release } from '../identity/graph.ts';
import { applyParting, partingsFor } from '../identity/let-go.ts';
import { resolveIdentity } from '../identity/resolve.ts';
import { ScratchGraph } from '../identity/scratch-graph.ts';
import { heldAmong, otherSpellings } from '../identity/spellings.ts';
import { isEvent } from '../log/events.ts';
import { activityKey, deliveryOwner } from '../log/streams.ts';
import { emptyView, isView, seeIdentifiers } from './browser-view.ts';
import { type Cells, combineAll } from './cells.ts';
import type { KeptField } from './computed/computation.ts';
import { type Profile, spanId } from './profile.ts';
import { type ActivityEvent, type Folding, type PersonEvent, recordEvent } from './record-event.ts';

export interface Surroundings {
  /** Today's. It tells what the person's own events cannot, such as whose an identifier is. */
  readonly graph: Pick<IdentityGraph, 'link'>;
  readonly keyOf: KeyOf;
  readonly limits: Limits;
}

export function inLogOrder(a: { position: string }, b: { position: string }): number {
  return a.position < b.position ? -1 : 1;
}

/** The facts that these events give to a profile whose identity stays as it is. */
export function* replayFacts(
  profile: Profile,
  events: readonly PersonEvent[],
  folding: Folding,
): Generator<void, Cells> {
  const folded = { ...identityOf(profile), facts: new Map() };
  for (const event of events.toSorted(inLogOrder)) {
    recordEvent(event, folded, folding);
    yield;
  }
  return folded.facts;
}

/** A copy that stays as it is while the live profile goes on changing. It shares the facts. */
export function identityOf(profile: Profile): Profile {
  return {
    ...profile,
    identifiers: [...profile.identifiers],
    spans: profile.spans.map((span) => ({ ...span })),
    joins: [...profile.joins],
  };
}

/** Goes through a person's events in log order, and resolves who they were at each. */
export class Replay<Event extends PersonEvent = PersonEvent> {
  readonly graph: ScratchGraph;
  readonly events: readonly Event[];
  private index = 0;
  private readonly folding: Folding;
  /** A browser's view is one profile throughout, and needs no graph. */
  private readonly view: Profile | undefined;
  /** For each of the person's keys, the position at which they lost it, if they have. */
  private readonly ownedUntil = new Map<string, string | undefined>();
  /** Those losses, the next one last. */
  private readonly losses: { readonly key: string; readonly position: string }[];
  private readonly apartFrom: ReadonlySet<string>;
  private readonly sharedKeys: ReadonlySet<string>;
  /** The events so far by the id of their span, so that a refold reads only its own. */
  private readonly taken = new Map<string, PersonEvent[]>();
  /** Deliveries from before the first activity that an undo has left. */
  private readonly early: PersonEvent[] = [];

  constructor(
    person: Profile,
    events: readonly Event[],
    private readonly surroundings: Surroundings,
    computations: readonly KeptField[] = [],
  ) {
    this.graph = new ScratchGraph(surroundings.graph);
    this.events = events.toSorted(inLogOrder);
    this.folding = { valuesMax: surroundings.limits.setValues, computations };
    this.view = isView(person) ? emptyView(person.id) : undefined;
    this.apartFrom = new Set(person.apartFrom);
    this.sharedKeys = new Set(person.sharedKeys);

    for (const { key, until } of person.spans.toSorted((a, b) => a.generation - b.generation)) {
      this.ownedUntil.set(key, until);
    }
    this.losses = [...this.ownedUntil]
      .flatMap(([key, position]) => (position === undefined ? [] : { key, position }))
      .sort((a, b) => inLogOrder(b, a));
  }

  /** The person as they were after the last step. Until a merge they are several profiles. */
  get profiles(): Profile[] {
    if (this.view) return this.view.identifiers.length > 0 ? [this.view] : [];
    // Any other identifier only links their events: it may have been someone else's at the time.
    const isOwn = ({ key }: Identifier) => this.ownedUntil.has(key);
    return this.graph
      .all()
      .map((each) => ({ ...each, identifiers: each.identifiers.filter(isOwn) }));
  }

  /** Takes the next event. */
  *step(): Generator<void> {
    const event: PersonEvent | undefined = this.events[this.index++];
    if (!event) return;

    if (this.view) this.takeIntoView(event, this.view);
    else if (isEvent(event, 'ActivityRecorded')) yield* this.takeActivity(event);
    else this.takeDelivery(event);
    this.releaseBefore(this.events[this.index]?.position);
    yield;
  }

  *toEnd(): Generator<void> {
    while (this.index < this.events.length) yield* this.step();
  }

  private takeIntoView(event: PersonEvent, view: Profile): void {
    if (isEvent(event, 'ActivityRecorded')) {
      seeIdentifiers(view, event.data, this.surroundings.keyOf);
    }
    recordEvent(event, view, this.folding);
  }

  private *takeActivity(event: ActivityEvent): Generator<void> {
    const { graph } = this;
    const { keyOf, limits } = this.surroundings;
    const { data: activity, position } = event;
    const named = identifiersOf(activity, keyOf, activityKey(event.stream));
    const [anchor, ...others] = named;
    const spellings = otherSpellings(keyOf, activity, named);
    const linking = (): [Identifier, ...Identifier[]] => [
      anchor,
      ...[...others, ...heldAmong(graph, spellings)].filter(({ key }) =>
        this.mayLink(key, position),
      ),
    ];

    for (const parting of partingsFor(graph, activity, linking())) {
      for (const part of applyParting(graph, parting)) part.facts = yield* this.refold(part);
    }

    // Resolving cannot wait for a refold. Cells combine in any order, so it is added after the merge.
    const silenced: Profile[] = [];
    const refold = (browser: Profile) => {
      silenced.push(identityOf(browser));
      browser.facts = new Map();
    };
    const sighting = { activity, identifiers: linking(), spellings, position, limits, refold };
    const profile = resolveIdentity(graph, sighting);
    for (const browser of silenced) {
      combineAll(profile.facts, yield* this.refold(browser), limits.setValues);
    }

    const generation = graph.link(anchor.key).rows.length - 1;
    this.record(event, profile, spanId({ key: anchor.key, generation }));
    for (const delivery of this.early.splice(0)) this.takeDelivery(delivery);
  }

  private takeDelivery(event: PersonEvent): void {
    const id = deliveryOwner(event.stream) ?? '';
    const owner = profileById(this.graph, id);
    // An id counts the earlier holders of its identifier, of whom a replay knows nothing.
    const profile = owner ?? this.graph.all()[0];
    if (profile) this.record(event, profile, owner ? id : profile.id);
    else this.early.push(event);
  }

  private record(event: PersonEvent, profile: Profile, span: string): void {
    if (!this.taken.get(span)?.push(event)) this.taken.set(span, [event]);
    recordEvent(event, profile, this.folding);
  }

  private refold(profile: Profile): Generator<void, Cells> {
    const events = profile.spans.flatMap((span) => this.taken.get(spanId(span)) ?? []);
    return replayFacts(profile, events, this.folding);
  }

  /** An event may also name identifiers that are someone else's, or were split off. */
  private mayLink(key: string, position: string): boolean {
    const until = this.ownedUntil.get(key);
    // A cookie with no events of its own leaves no span, though it may have brought about a merge.
    const wasOwn = this.ownedUntil.has(key) || this.sharedKeys.has(key);
    if (wasOwn && !(until && position >= until)) return true;

    const link = this.surroundings.graph.link(key);
    return !(link?.held || link?.shared || this.apartFrom.has(key));
  }

  /** Someone else's event can take an identifier, as when they sign in on the same browser. */
  private releaseBefore(next: string | undefined): void {
    for (let loss = this.losses.at(-1); loss; loss = this.losses.at(-1)) {
      if (next !== undefined && loss.position >= next) return;
      this.losses.pop();
      const holder = holderOf(this.graph, loss.key);
      if (holder) release(this.graph, holder, loss.key, loss.position);
    }
  }
}
