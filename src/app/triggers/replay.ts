// Membership is derived, and does not remember when or why someone entered. This works both out
// from the person's own events, so the answer is the same on every node and after a rebuild.
import type { Activity } from '../../domain/activity/activity.ts';
import { identifiersOf } from '../../domain/activity/identifiers.ts';
import { isUnproven } from '../../domain/activity/trust.ts';
import type { Instant } from '../../domain/common/time.ts';
import { profileById } from '../../domain/identity/graph.ts';
import { resolveIdentity, type Sighting } from '../../domain/identity/resolve.ts';
import { ScratchGraph } from '../../domain/identity/scratch-graph.ts';
import { heldAmong, otherSpellings } from '../../domain/identity/spellings.ts';
import { isEvent } from '../../domain/log/events.ts';
import { activityStream, deliveryOwner, deliveryStream } from '../../domain/log/streams.ts';
import { EXPIRY_MS } from '../../domain/message/send.ts';
import { emptyView, isView, seeIdentifiers } from '../../domain/profile/browser-view.ts';
import { combine, type Recorder } from '../../domain/profile/cells.ts';
import type { Computation } from '../../domain/profile/computed/computation.ts';
import { recordWithComputed, statementOf } from '../../domain/profile/fold.ts';
import { type Profile, spanId } from '../../domain/profile/profile.ts';
import { standingOf } from '../../domain/profile/standing.ts';
import { comesAfter, type Mark } from '../../domain/trigger/opening.ts';
import { type Entry, IMPORTED, OLD_EVENT, type Stay } from '../../domain/trigger/review.ts';
import { targetOf } from '../../domain/trigger/target.ts';
import { type Person, Plan } from '../../projections/membership/plan.ts';
import { foldEvents, recordDeliveryEvent } from '../../projections/profiles/person-events.ts';
import type { TargetVersion } from '../../projections/triggers/target-history.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'keyOf'> & Reads<'imports' | 'profiles' | 'triggers'>;

type Step = Mark & ({ readonly event: StoredEvent } | { readonly version: TargetVersion });
type Cause = Omit<Entry, 'at'>;

const NEVER = Number.POSITIVE_INFINITY;
const plans = new WeakMap<TargetVersion, Plan>();

export interface Inquiry {
  readonly profile: Profile;
  /** All of the person's events, in any order. */
  readonly events: readonly StoredEvent[];
  readonly experienceId: string;
  readonly since: Mark;
  readonly now: Instant;
}

/** The person's present stay in an experience's target, if their events put them in it. */
export function replayStay(app: Deps, inquiry: Inquiry): Stay | undefined {
  const stay = stayAfter(app, inquiry);
  if (stay?.entry?.cause !== 'TIME') return stay;

  // Time ends a wait, such as a cart's hour, that an unproven event may have begun.
  const events = inquiry.events.filter(
    (event) => !(isEvent(event, 'ActivityRecorded') && isUnproven(event.data)),
  );
  const isByUnproven =
    events.length < inquiry.events.length && !stayAfter(app, { ...inquiry, events });
  return isByUnproven ? { entry: { ...stay.entry, unproven: true } } : stay;
}

/** When time alone may next move a person into one of these audiences, or out of one. */
export function nextChangeOf(person: Person, audienceIds: Iterable<string>): Instant {
  let next = NEVER;
  for (const id of audienceIds) {
    const audience = person.plan.byId.get(id);
    const ofFields = audience?.readsChangingField ? person.nextChange() : undefined;
    const ofRule = audience?.compiled.nextChange(person, person.now);
    next = Math.min(next, ofRule ?? NEVER, ofFields ?? NEVER);
  }
  return next;
}

function stayAfter(app: Deps, inquiry: Inquiry): Stay | undefined {
  const { events, experienceId, since, now } = inquiry;
  const all = app.models.triggers.history.versions.get(experienceId) ?? [];
  const first = all.findLastIndex((version) => !comesAfter(version, since));
  const versions = all.slice(Math.max(first, 0));

  const steps: Step[] = [
    ...events.map((event) => ({ event, position: event.position, at: event.metadata.at })),
    ...versions.map((version) => ({ version, position: version.position, at: version.at })),
  ].sort((a, b) => (a.position < b.position ? -1 : 1));

  const replay = new Replay(app, inquiry, versions);
  for (const [index, step] of steps.entries()) {
    // Halfway through an import a person is in audiences that its later rows take them out of.
    const isOneWith = (other: Step | undefined) =>
      importOf(step) !== undefined && importOf(step) === importOf(other);

    if (comesAfter(step, since)) replay.watch();
    if (!isOneWith(steps[index - 1])) replay.advanceTo(Math.min(step.at, now));
    replay.apply(step);
    if (!isOneWith(steps[index + 1])) replay.observe(causeOf(app, step), Math.min(step.at, now));
  }
  replay.watch();
  replay.advanceTo(now);
  return replay.stay;
}

function activityOf(step: Step | undefined): Activity | undefined {
  return step && 'event' in step && isEvent(step.event, 'ActivityRecorded')
    ? step.event.data
    : undefined;
}

function importOf(step: Step | undefined): string | undefined {
  return activityOf(step)?.importId;
}

function causeOf(app: Deps, step: Step): Cause {
  const { position } = step;
  const activity = activityOf(step);
  if (!activity) return { position, cause: 'version' in step ? 'EDIT' : 'DELIVERY' };

  const { type: eventType, importId, time } = activity;
  const heldBack = () => {
    if (importId === undefined) return step.at - time > EXPIRY_MS ? OLD_EVENT : undefined;
    return app.models.imports.get(importId)?.trigger ? undefined : IMPORTED;
  };
  const unproven = isUnproven(activity) || undefined;
  return { position, cause: 'EVENT', eventType, importId, unproven, heldBack: heldBack() };
}

/** One person's past. Until a merge they are several profiles, and in the target if any is. */
class Replay {
  stay: Stay | undefined;
  private readonly graph: ScratchGraph;
  private readonly computations: ReadonlySet<Computation>;
  /** A browser's view is one profile throughout, and needs no graph. */
  private readonly view: Profile | undefined;
  private version: TargetVersion | undefined;
  private position = '';
  /** Absent until the part of the past that was asked about. */
  private clock: Instant | undefined;

  constructor(
    private readonly app: Deps,
    private readonly inquiry: Inquiry,
    versions: readonly TargetVersion[],
  ) {
    this.graph = new ScratchGraph(app.models.profiles.people);
    this.view = isView(inquiry.profile) ? emptyView(inquiry.profile.id) : undefined;
    this.computations = new Set(versions.flatMap(({ computations }) => computations));
  }

  watch(): void {
    if (this.clock !== undefined) return;
    this.clock = Math.min(this.inquiry.since.at, this.inquiry.now);
    this.stay = this.isMember(this.clock) ? {} : undefined;
  }

  observe(cause: Cause, time: Instant): void {
    if (this.clock === undefined) return;
    const at = Math.max(this.clock, time);
    this.clock = at;
    this.stay = this.isMember(at) ? (this.stay ?? { entry: { ...cause, at } }) : undefined;
  }

  /** Stops at each moment at which time alone can change the answer. */
  advanceTo(time: Instant): void {
    while (this.clock !== undefined && this.clock < time) {
      const next = Math.max(this.nextChange(this.clock), this.clock + 1);
      if (next > time) return;
      this.observe({ cause: 'TIME', position: this.position }, next);
    }
  }

  apply(step: Step): void {
    this.position = step.position;
    if ('version' in step) {
      this.version = step.version;
    } else if (isEvent(step.event, 'ActivityRecorded')) {
      this.applyActivity(step.event.data, step.position);
    } else {
      const owner = profileById(this.graph, deliveryOwner(step.event.stream) ?? '');
      const profile = this.view ?? owner ?? this.graph.all()[0];
      if (profile) recordDeliveryEvent(step.event, profile, this.recorderFor(profile));
    }
  }

  private applyActivity(activity: Activity, position: string): void {
    const identifiers = identifiersOf(activity, this.app.keyOf);
    const profile = this.view ?? this.resolve(activity, identifiers, position);
    if (this.view) seeIdentifiers(this.view, activity, this.app.keyOf);

    const standing = standingOf(profile, activity, { key: identifiers[0].key, position });
    const statement = statementOf(activity, position, standing, profile.facts);
    recordWithComputed(statement, this.computations, this.recorderFor(profile));
  }

  private resolve(
    activity: Activity,
    [anchor, ...others]: Sighting['identifiers'],
    position: string,
  ) {
    // An event may also name identifiers that are someone else's, or were split off.
    const named = [...others, ...heldAmong(this.graph, otherSpellings(this.app.keyOf, activity))];
    const own = named.filter(({ key }) => this.inquiry.profile.spans.some((s) => s.key === key));
    const identifiers = [anchor, ...own] as const;
    return resolveIdentity(this.graph, {
      activity,
      identifiers,
      position,
      limits: this.app.limits,
      refold: (profile) => this.refold(profile),
    });
  }

  private refold(profile: Profile): void {
    const streams = profile.spans.flatMap((span) => [
      activityStream(span.key),
      deliveryStream(spanId(span)),
    ]);
    const earlier = this.inquiry.events.filter(
      ({ stream, position }) => position < this.position && streams.includes(stream),
    );
    profile.facts = foldEvents(profile, earlier, this.app.limits.setValues, this.computations);
  }

  private recorderFor({ facts }: Profile): Recorder {
    return (name, cell) => combine(facts, name, cell, this.app.limits.setValues);
  }

  private peopleAt(time: Instant) {
    const { version } = this;
    if (!version) return [];
    const plan = plans.get(version) ?? new Plan(version.catalog, this.app.limits.setValues);
    plans.set(version, plan);

    // A holdout follows the id, which has to be the real one.
    const { id } = this.inquiry.profile;
    const profiles = this.view?.identifiers.length ? [this.view] : this.graph.all();
    return profiles.map((profile) => plan.person({ ...profile, id }, time));
  }

  private isMember(time: Instant): boolean {
    const target = targetOf(this.inquiry.experienceId);
    return this.peopleAt(time).some((person) => person.isMember(target));
  }

  private nextChange(time: Instant): Instant {
    const ids = [...(this.version?.rules.keys() ?? [])];
    return Math.min(...this.peopleAt(time).map((person) => nextChangeOf(person, ids)));
  }
}
