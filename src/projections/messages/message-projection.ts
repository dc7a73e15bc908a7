import { missingAddress } from '../../domain/channel/address.ts';
import { browsersOf, PUSH_SUBSCRIPTIONS } from '../../domain/channel/push-subscriptions.ts';
import { HOUR_MS, type Instant } from '../../domain/common/time.ts';
import { profileById } from '../../domain/identity/graph.ts';
import { isEvent } from '../../domain/log/events.ts';
import { CONFIG_STREAM, deliveryOwner } from '../../domain/log/streams.ts';
import { type HoldCode, isSendEvent, type SendEvent } from '../../domain/message/events.ts';
import {
  dueTime,
  evolveSend,
  hasEnded,
  isWaiting,
  queuedSend,
  type Send,
} from '../../domain/message/send.ts';
import { evolveStreak, NO_STREAK, type Streak } from '../../domain/message/streak.ts';
import { IDENTITY } from '../../domain/profile/fields.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { NO_STREAM, type StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { ProfileChange } from '../profiles/people.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';
import { ReviewList } from '../triggers/review-list.ts';
import { TargetHistory } from '../triggers/target-history.ts';
import { type Sources, WatchedTargets } from '../triggers/watched-targets.ts';
import { BrowserTable } from './browser-table.ts';
import { SendTable } from './send-table.ts';

interface UntrustedMail {
  readonly revision: number;
  /** When each mail of the last hour was counted. */
  readonly times: readonly Instant[];
}

/** Every send, when each is next to be looked at, and who may have become due for one. */
export class SendProjection implements Projection {
  readonly table: SendTable;
  readonly browsers: BrowserTable;
  readonly history = new TargetHistory();
  readonly reviews: ReviewList;
  readonly targets: WatchedTargets;
  untrustedMail: UntrustedMail;
  private readonly streaks: Table<string, Streak>;

  constructor(
    database: ReadDatabase,
    private readonly sources: Sources,
  ) {
    this.table = new SendTable(database);
    this.browsers = new BrowserTable(database);
    this.streaks = new Table(database, { name: 'refusal_streaks', keyType: 'TEXT' });
    this.reviews = new ReviewList(database);
    const { history, table, reviews } = this;
    this.targets = new WatchedTargets(database, { ...sources, history, table, reviews });
    this.untrustedMail = database.load('untrustedMail') ?? { revision: NO_STREAM, times: [] };
    database.beforeCommit(() => database.save('untrustedMail', this.untrustedMail));

    for (const event of sources.catalog.events) history.apply(event);
    sources.profiles.changes.add((changes) => this.wakeOnAddresses(changes));
    sources.profiles.undoer.steps.add(({ removedIds }) =>
      table.erase({ keys: [], profileIds: removedIds }),
    );
  }

  streakOf(connectionId: string): Streak {
    return this.streaks.get(connectionId) ?? NO_STREAK;
  }

  apply(event: StoredEvent): void {
    if (isEvent(event, 'ActivityRecorded')) this.browsers.note(event.data, event);
    else if (event.stream === CONFIG_STREAM) this.applyConfig(event);
    else if (isSendEvent(event)) this.applySend(event);
    else if (isEvent(event, 'ExperienceDelivered')) this.noteDelivery(event);
    else if (isEvent(event, 'ImportFinished')) this.wakeHeld('IMPORT');
    else if (isEvent(event, 'ProfileErased')) {
      this.table.erase(event.data);
      this.browsers.erase(event.data);
    } else if (isEvent(event, 'UntrustedMailCounted')) {
      const { at } = event.metadata;
      const times = [...this.untrustedMail.times.filter((time) => time > at - HOUR_MS), at];
      this.untrustedMail = { revision: event.revision, times };
    }
  }

  close(): void {
    this.reviews.close();
  }

  private applyConfig(event: StoredEvent): void {
    const { table, history } = this;
    history.apply(event);

    const { subject, at } = event.metadata;
    const experience = this.sources.catalog.current.experiences.get(subject);
    if (experience && 'waitMinutes' in event.data) {
      for (const send of table.waitingFor(subject)) {
        const dueAt = Math.max(at, dueTime(send, experience));
        table.put({ ...send, dueAt, checkAt: dueAt });
      }
    }

    if (event.type !== 'SettingsUpdated') return;
    this.wakeHeld('QUIET_HOURS');
    this.wakeHeld('CHANNEL_CAP');
  }

  private applySend(event: StoredEvent & SendEvent): void {
    const profile = this.ownerOf(event);
    if (!profile) return;
    const { stream, revision, position } = event;
    const logged = { stream, revision, position, at: event.metadata.at };

    if (event.type === 'SendQueued') {
      this.table.put(queuedSend(event.data, deliveryOwner(stream) ?? '', logged));
      return;
    }

    const before = this.table.get(event.data.sendId);
    if (!before) return;
    const send = evolveSend(before, event, logged);
    this.table.put(send);
    this.noteAnswer(send, event);

    const wasAnswered = before.status === 'SENDING' && send.status !== 'SENDING';
    if (wasAnswered) this.wakeOf(profile, ({ code }) => code === 'OTHER_SEND');
    // What follows it, or an entry made while it was on its way, may have waited for this.
    if (wasAnswered || (hasEnded(send) && this.isFollowed(send.experienceId))) {
      this.reviews.add(profile.row);
    }
  }

  private noteAnswer(send: Send, event: SendEvent): void {
    const { experiences } = this.sources.catalog.current;
    const connectionId = experiences.get(send.experienceId)?.vehicle.connectionId;
    if (!connectionId) return;

    const before = this.streakOf(connectionId);
    const streak = evolveStreak(before, send, event);
    if (streak !== before) this.streaks.set(connectionId, streak);
  }

  private noteDelivery(event: StoredEvent): void {
    const profile = this.isFollowed(event.metadata.subject) && this.ownerOf(event);
    if (profile) this.reviews.add(profile.row);
  }

  private isFollowed(experienceId: string): boolean {
    const { experiences } = this.sources.catalog.current;
    return [...this.history.openings.keys()].some(
      (id) => experiences.get(id)?.afterId === experienceId,
    );
  }

  private wakeOnAddresses(changes: readonly ProfileChange[]): void {
    if (!this.table.isAnyHeld('UNREACHABLE')) return;

    for (const { profile, inputs, isRemoved } of changes) {
      const mayHaveAddress = !inputs || inputs.has(IDENTITY) || inputs.has(PUSH_SUBSCRIPTIONS);
      if (!mayHaveAddress || isRemoved) continue;
      this.wakeOf(
        profile,
        ({ code, channel }) =>
          code === 'UNREACHABLE' &&
          !missingAddress(profile, channel, browsersOf(profile, this.browsers)),
      );
    }
  }

  private wakeHeld(code: HoldCode): void {
    for (const id of this.history.versions.keys()) {
      this.wake(this.table.held(code, id, Number.MAX_SAFE_INTEGER));
    }
  }

  private wakeOf(profile: Profile, which: (send: Send) => boolean): void {
    this.wake(this.table.of(profile).filter((send) => isWaiting(send) && which(send)));
  }

  private wake(sends: readonly Send[]): void {
    for (const send of sends) this.table.put({ ...send, checkAt: send.dueAt });
  }

  private ownerOf({ stream }: StoredEvent): Profile | undefined {
    return profileById(this.sources.profiles.people, deliveryOwner(stream) ?? '');
  }
}
