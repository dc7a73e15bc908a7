// The person of a rehearsal: what they have done so far, and what a journey would have noticed of it.

import { type Activity, hasKnownTime } from '../../../domain/activity/activity.ts';
import { identifiersOf } from '../../../domain/activity/identifiers.ts';
import { isUnproven } from '../../../domain/activity/trust.ts';
import { type Instant, NEVER } from '../../../domain/common/time.ts';
import type { Delivery } from '../../../domain/decision/events.ts';
import type { RunEvent } from '../../../domain/journey/run/events.ts';
import type { Signal } from '../../../domain/journey/run/signal.ts';
import { isEvent } from '../../../domain/log/events.ts';
import { activityStream, deliveryStream } from '../../../domain/log/streams.ts';
import { PastProfile } from '../../../domain/profile/past-profile.ts';
import type { Profile } from '../../../domain/profile/profile.ts';
import { talliesAmong } from '../../../domain/profile/record-event.ts';
import { sendersIn } from '../../../domain/rules/walk.ts';
import type { AudienceEntry, MembershipInterval } from '../../../domain/trigger/review.ts';
import type { Person } from '../../../projections/membership/plan.ts';
import type { StoredEvent } from '../../../store/event-store.ts';
import { nextChangeOf } from '../../triggers/entry.ts';
import type { Script } from './script.ts';

type Cause = Omit<AudienceEntry, 'at' | 'position'>;

export class StandIn {
  now: Instant;
  signals: readonly Signal[] = [];
  /** Their present time in the trigger audience. */
  interval: MembershipInterval | undefined;
  private readonly taken: StoredEvent[] = [];
  private readonly past: PastProfile;
  /** Without the journey's own runs, which set off no entry. It is `past`, unless a rule asks about it. */
  private readonly entrant: PastProfile;
  /** How many of `timeline` have been taken. */
  private index = 0;
  private known: Person | undefined;

  constructor(
    private readonly script: Script,
    profile: Profile,
    private readonly timeline: readonly StoredEvent[],
  ) {
    this.now = script.from;
    const { folding, app, journey } = script;
    const senders = talliesAmong(folding.computations).flatMap(({ did }) => sendersIn(did));
    const isAsked = senders.some(({ id }) => id === journey.id);
    this.past = new PastProfile(profile, folding, app.keyOf);
    this.entrant = isAsked ? new PastProfile(profile, folding, app.keyOf) : this.past;
  }

  get person(): Person {
    this.known ??= this.script.plan.person(this.past.profile, this.now);
    return this.known;
  }

  /** Whether any of their events has happened yet. */
  get exists(): boolean {
    return this.past.profile.identifiers.length > 0;
  }

  get nextEventAt(): Instant {
    return this.timeline[this.index]?.metadata.at ?? NEVER;
  }

  readonly events = async (): Promise<StoredEvent[]> => this.taken;

  /** Takes what happened before the period. */
  *begin(): Generator<void> {
    while (this.nextEventAt < this.now) {
      this.fold(this.timeline[this.index++] as StoredEvent);
      yield;
    }
    this.interval = this.isInAudience() ? {} : undefined;
  }

  /** Takes the events of that moment. Answers whether the journey watches for any of them. */
  moveTo(time: Instant): boolean {
    const seen = this.signals.length;
    this.now = time;
    this.known = undefined;
    this.observe({ cause: 'TIME' });
    while (this.nextEventAt <= time) this.take(this.timeline[this.index++] as StoredEvent);
    return this.signals.length > seen;
  }

  /** When time alone may next move them into one of these audiences, or out of one. */
  nextChangeIn(audienceIds: readonly string[]): Instant {
    const next = this.exists ? nextChangeOf(this.person, audienceIds) : NEVER;
    return Math.max(next, this.now + 1);
  }

  takeUpdate(activity: Activity): void {
    const [{ key }] = identifiersOf(activity, this.script.app.keyOf);
    this.take(this.invented('ActivityRecorded', activityStream(key), activity));
  }

  takeDelivery(delivery: Delivery): void {
    this.take(this.invented('ExperienceDelivered', deliveryStream(this.past.profile.id), delivery));
  }

  takeRunEvent({ type, data }: RunEvent): void {
    if (this.entrant === this.past) return;
    const event = this.invented(type, deliveryStream(this.past.profile.id), data);
    this.past.take({ ...event, metadata: { ...event.metadata, subject: this.script.journey.id } });
    this.known = undefined;
  }

  /** Events happen in another order than they were logged in, so a rehearsal numbers them anew. */
  private get position(): string {
    return String(this.taken.length).padStart(10, '0');
  }

  private take(event: StoredEvent): void {
    this.fold(event);
    if (!isEvent(event, 'ActivityRecorded')) {
      this.observe({ cause: 'DELIVERY' });
      return;
    }

    const { data } = event;
    const { watches } = this.script;
    const signal = watches.mayMatch(data) && watches.signalOf(event, this.past.profile, true);
    if (signal) this.signals = [...this.signals, { ...signal, position: this.position }];
    const unproven = isUnproven(data) || undefined;
    if (hasKnownTime(data)) this.observe({ cause: 'EVENT', eventType: data.type, unproven });
  }

  private fold(event: StoredEvent): void {
    this.past.take(event);
    if (this.entrant !== this.past) this.entrant.take(event);
    this.taken.push(event);
    this.known = undefined;
  }

  private observe(cause: Cause): void {
    if (!this.isInAudience()) this.interval = undefined;
    else this.interval ??= { entry: { ...cause, at: this.now, position: this.position } };
  }

  private isInAudience(): boolean {
    const { trigger } = this.script.version;
    return (
      trigger.kind === 'audience' && this.exists && this.asEntrant.isMember(trigger.audienceId)
    );
  }

  private get asEntrant(): Person {
    const { entrant, past, script, now } = this;
    return entrant === past ? this.person : script.plan.person(entrant.profile, now);
  }

  /** It sorts just after the last event that was taken. */
  private invented(type: string, stream: string, data: object): StoredEvent {
    const position = `${this.taken.at(-1)?.position ?? ''}+`;
    const metadata = { version: 1, subject: '', actor: '', at: this.now, correlationId: position };
    return { type, data, metadata, stream, revision: 0, position };
  }
}
