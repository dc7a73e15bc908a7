// Membership is derived, and does not remember when or why someone entered. This works both out
// from the person's own events, so the answer is the same on every node and after a rebuild.
import type { Activity } from '../../domain/activity/activity.ts';
import { isUnproven } from '../../domain/activity/trust.ts';
import { sharesIn } from '../../domain/audience/shares.ts';
import { type Instant, NEVER } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import { comesAfter, type LogPoint } from '../../domain/log/point.ts';
import { EXPIRY_MS } from '../../domain/message/send.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { identityOf, inLogOrder, Replay } from '../../domain/profile/replay.ts';
import {
  type AudienceEntry,
  IMPORTED,
  type MembershipInterval,
  OLD_EVENT,
  UNDONE,
} from '../../domain/trigger/review.ts';
import { type Person, Plan } from '../../projections/membership/plan.ts';
import { inSlices } from '../../projections/slices.ts';
import type { TargetVersion } from '../../projections/triggers/target-history.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'keyOf'> & Reads<'catalog' | 'imports' | 'profiles'>;

type Step = LogPoint & ({ readonly event: StoredEvent } | { readonly version: TargetVersion });
type Cause = Omit<AudienceEntry, 'at'>;

const plans = new WeakMap<TargetVersion, Plan>();

export interface Inquiry {
  readonly profile: Profile;
  /** All of the person's events, in any order. */
  readonly events: readonly StoredEvent[];
  readonly audienceId: string;
  /** How it has been defined, oldest first. */
  readonly versions: readonly TargetVersion[];
  readonly since: LogPoint;
  readonly now: Instant;
}

/** The person's present interval in an audience, if their events put them in it. */
export function replayInterval(
  app: Deps,
  inquiry: Inquiry,
): Promise<MembershipInterval | undefined> {
  return inSlices(findInterval(app, { ...inquiry, profile: identityOf(inquiry.profile) }));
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

function* findInterval(
  app: Deps,
  inquiry: Inquiry,
): Generator<void, MembershipInterval | undefined> {
  const { profile, events, versions: all, since, now } = inquiry;
  const first = all.findLastIndex((version) => !comesAfter(version, since));
  const versions = all.slice(Math.max(first, 0));

  const computations = [...new Set(versions.flatMap((version) => version.computations))];
  const surroundings = { graph: app.models.profiles.people, keyOf: app.keyOf, limits: app.limits };
  const replayOf = (some: readonly StoredEvent[]) =>
    new Replay(profile, some, surroundings, computations);

  const interval = yield* intervalAfter(app, inquiry, replayOf(events), versions);
  if (interval?.entry?.cause !== 'TIME') return interval;

  // Time ends a wait, such as a cart's hour, that an unproven event may have begun.
  const proven = events.filter(
    (event) => !(isEvent(event, 'ActivityRecorded') && isUnproven(event.data)),
  );
  if (proven.length === events.length) return interval;

  const replay = replayOf(proven);
  yield* replay.toEnd();
  const without = new IntervalTracker(inquiry, replay, app);
  without.version = versions.at(-1);
  return without.isMember(now) ? interval : { entry: { ...interval.entry, unproven: true } };
}

function* intervalAfter(
  app: Deps,
  inquiry: Inquiry,
  replay: Replay<StoredEvent>,
  versions: readonly TargetVersion[],
): Generator<void, MembershipInterval | undefined> {
  const { since, now } = inquiry;
  const steps: Step[] = [
    ...replay.events.map((event) => ({ event, position: event.position, at: event.metadata.at })),
    ...versions.map((version) => ({ version, position: version.position, at: version.at })),
  ].sort(inLogOrder);

  const tracker = new IntervalTracker(inquiry, replay, app);
  for (const [index, step] of steps.entries()) {
    // Halfway through an import a person is in audiences that its later rows take them out of.
    const isOneWith = (other: Step | undefined) =>
      importOf(step) !== undefined && importOf(step) === importOf(other);

    if (comesAfter(step, since)) tracker.watch();
    if (!isOneWith(steps[index - 1])) yield* tracker.advanceTo(Math.min(step.at, now));
    tracker.position = step.position;
    if ('version' in step) tracker.version = step.version;
    else yield* replay.step();
    if (!isOneWith(steps[index + 1])) tracker.observe(causeOf(app, step), Math.min(step.at, now));
  }
  tracker.watch();
  yield* tracker.advanceTo(now);
  return tracker.interval;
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

/** Follows a replay in and out of a target. The person is in it if any of their profiles is. */
class IntervalTracker {
  interval: MembershipInterval | undefined;
  /** The target as it was defined at the last step, and that step's position. */
  version: TargetVersion | undefined;
  position = '';
  /** Absent until the part of the past that was asked about. */
  private clock: Instant | undefined;

  constructor(
    private readonly inquiry: Inquiry,
    private readonly replay: Replay,
    private readonly app: Deps,
  ) {}

  watch(): void {
    if (this.clock !== undefined) return;
    this.clock = Math.min(this.inquiry.since.at, this.inquiry.now);
    this.interval = this.isMember(this.clock) ? {} : undefined;
  }

  observe(cause: Cause, time: Instant): void {
    if (this.clock === undefined) return;
    const at = Math.max(this.clock, time);
    this.clock = at;
    this.interval = this.isMember(at) ? (this.interval ?? { entry: { ...cause, at } }) : undefined;
  }

  /** Stops at each moment at which time alone can change the answer. */
  *advanceTo(time: Instant): Generator<void> {
    while (this.clock !== undefined && this.clock < time) {
      const next = Math.max(this.nextChange(this.clock), this.clock + 1);
      if (next > time) return;
      this.observe(this.causeAt(next), next);
      yield;
    }
  }

  /** A new threshold takes people in by time, though it may be an import that moved it. */
  private causeAt(time: Instant): Cause {
    const cause = { cause: 'TIME', position: this.position } as const;
    const { thresholds } = this.app.models.catalog;
    const shares = sharesIn([...(this.version?.rules.values() ?? [])]);
    const [change] = [...shares.keys()].flatMap(
      (name) => thresholds.quietChangeAt(name, time) ?? [],
    );
    if (!change) return cause;
    if (change.isUndo) return { ...cause, heldBack: UNDONE };
    return { ...cause, importId: change.importId, heldBack: IMPORTED };
  }

  private peopleAt(time: Instant) {
    const { version } = this;
    if (!version) return [];
    const { limits, models } = this.app;
    const plan =
      plans.get(version) ?? new Plan(version.catalog, limits.setValues, models.catalog.thresholds);
    plans.set(version, plan);

    // A holdout follows the id, which has to be the real one.
    const { id } = this.inquiry.profile;
    return this.replay.profiles.map((profile) => plan.person({ ...profile, id }, time));
  }

  isMember(time: Instant): boolean {
    return this.peopleAt(time).some((person) => person.isMember(this.inquiry.audienceId));
  }

  private nextChange(time: Instant): Instant {
    const ids = [...(this.version?.rules.keys() ?? [])];
    return Math.min(...this.peopleAt(time).map((person) => nextChangeOf(person, ids)));
  }
}
