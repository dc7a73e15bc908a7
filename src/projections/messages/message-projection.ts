import { type Contact, missingAddress } from '../../domain/channel/channel.ts';
import { browsersOf, PUSH_SUBSCRIPTIONS } from '../../domain/channel/push-subscriptions.ts';
import { NUMBER_CELLS } from '../../domain/channel/sms/numbers.ts';
import { HOUR_MS, type Instant } from '../../domain/common/time.ts';
import { profileById } from '../../domain/identity/graph.ts';
import { isEvent } from '../../domain/log/events.ts';
import { CONFIG_STREAM, deliveryOwner, UNTRUSTED_MAIL_STREAM } from '../../domain/log/streams.ts';
import { type HoldCode, isSendEvent, type SendEvent } from '../../domain/message/events.ts';
import { counted, UNPACED, UNUSED, type Usage, type Window } from '../../domain/message/pace.ts';
import {
  dueTime,
  evolveSend,
  isWaiting,
  queuedSend,
  type Send,
} from '../../domain/message/send.ts';
import { evolveStreak, NO_STREAK, type Streak } from '../../domain/message/streak.ts';
import { IDENTITY } from '../../domain/profile/fields.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { NO_STREAM, type StoredEvent } from '../../store/event-store.ts';
import type { CatalogProjection } from '../catalog/catalog-projection.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { ProfileChange } from '../profiles/people.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import type { StopTable } from '../profiles/stop-table.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';
import { BrowserTable } from './browser-table.ts';
import { SendTable } from './send-table.ts';

interface UntrustedMail {
  readonly revision: number;
  /** When each mail of the last hour was counted. */
  readonly times: readonly Instant[];
}

interface Sources {
  readonly catalog: CatalogProjection;
  readonly profiles: ProfileProjection;
}

const ADDRESS_INPUTS = [IDENTITY, PUSH_SUBSCRIPTIONS, ...NUMBER_CELLS];

const USAGE_WINDOWS: Partial<Record<SendEvent['type'], Window>> = {
  SendClaimed: 'second',
  SendAccepted: 'day',
  SendUnconfirmed: 'day',
};

/** The outbox: every send, when each is next to be looked at, and how each connection fares. */
export class MessageProjection implements Projection {
  readonly table: SendTable;
  readonly browsers: BrowserTable;
  readonly stops: StopTable;
  /** Each step of a send after its queuing, with the row of its person. */
  readonly steps = new Listeners<{ before: Send; send: Send; row: number }>();
  untrustedMail: UntrustedMail;
  private readonly streaks: Table<string, Streak>;
  private readonly usages: Table<string, Usage>;

  constructor(
    database: ReadDatabase,
    private readonly sources: Sources,
  ) {
    this.table = new SendTable(database);
    this.browsers = new BrowserTable(database);
    this.stops = sources.profiles.stops;
    this.streaks = new Table(database, { name: 'refusal_streaks', keyType: 'TEXT' });
    this.usages = new Table(database, { name: 'connection_usage', keyType: 'TEXT' });
    this.untrustedMail = database.load('untrustedMail') ?? { revision: NO_STREAM, times: [] };
    database.beforeCommit(() => database.save('untrustedMail', this.untrustedMail));

    sources.profiles.changes.add((changes) => this.wakeOnAddresses(changes));
    sources.profiles.undoer.steps.add(({ removedIds }) =>
      this.table.erase({ keys: [], profileIds: removedIds }),
    );
  }

  /** With every browser of the person's, proven or not. */
  contactOf(profile: Profile): Contact {
    return { profile, subscriptions: browsersOf(profile, this.browsers), stops: this.stops };
  }

  streakOf(connectionId: string): Streak {
    return this.streaks.get(connectionId) ?? NO_STREAK;
  }

  usageOf(connectionId: string): Usage {
    return this.usages.get(connectionId) ?? UNUSED;
  }

  apply(event: StoredEvent): void {
    if (isEvent(event, 'ActivityRecorded')) this.browsers.note(event.data, event);
    else if (event.stream === CONFIG_STREAM) this.applyConfig(event);
    else if (isSendEvent(event)) this.applySend(event);
    else if (isEvent(event, 'RunEnded')) this.wakeToCancel(event.data.sendId);
    else if (isEvent(event, 'ImportFinished')) this.wakeHeld('IMPORT');
    else if (isEvent(event, 'ProfileErased')) {
      this.table.erase(event.data);
      this.browsers.erase(event.data);
    } else if (event.stream === UNTRUSTED_MAIL_STREAM) {
      const { at } = event.metadata;
      const times = [...this.untrustedMail.times.filter((time) => time > at - HOUR_MS), at];
      this.untrustedMail = { revision: event.revision, times };
    }
  }

  private applyConfig(event: StoredEvent): void {
    const { subject, at } = event.metadata;
    const experience = this.sources.catalog.current.experiences.get(subject);
    if (experience && 'waitMinutes' in event.data) {
      for (const send of this.table.waitingFor(subject)) {
        const dueAt = Math.max(at, dueTime(send, experience));
        this.table.put({ ...send, dueAt, checkAt: dueAt });
      }
    }

    if (event.type !== 'SettingsUpdated') return;
    this.wakeHeld('QUIET_HOURS');
    this.wakeHeld('CHANNEL_CAP');
  }

  private applySend(event: StoredEvent & SendEvent): void {
    const { stream, revision, position } = event;
    const ownerId = deliveryOwner(stream) ?? '';
    const profile = profileById(this.sources.profiles.people, ownerId);
    if (!profile) return;
    const logged = { stream, revision, position, at: event.metadata.at };

    if (event.type === 'SendQueued') {
      this.table.put(queuedSend(event.data, ownerId, logged));
      return;
    }

    const before = this.table.get(event.data.sendId);
    if (!before) return;
    const send = evolveSend(before, event, logged);
    this.table.put(send);
    this.noteOnConnection(send, event, logged.at);

    const wasAnswered = before.status === 'SENDING' && send.status !== 'SENDING';
    if (wasAnswered) this.wakeOf(profile, 'OTHER_SEND');
    this.steps.emit({ before, send, row: profile.row });
  }

  private noteOnConnection(send: Send, event: SendEvent, at: Instant): void {
    const { experiences, connections } = this.sources.catalog.current;
    const connectionId = experiences.get(send.experienceId)?.vehicle.connectionId;
    if (!connectionId) return;

    this.streaks.set(connectionId, evolveStreak(this.streakOf(connectionId), send, event));
    const window = USAGE_WINDOWS[event.type];
    if (!window) return;
    const paced = connections.get(connectionId) ?? UNPACED;
    this.usages.set(connectionId, counted(this.usageOf(connectionId), window, paced, at));
  }

  private wakeOnAddresses(changes: readonly ProfileChange[]): void {
    if (!this.table.isAnyHeld('UNREACHABLE')) return;

    for (const { profile, inputs, isRemoved } of changes) {
      const mayHaveAddress = !inputs || ADDRESS_INPUTS.some((input) => inputs.has(input));
      if (!mayHaveAddress || isRemoved) continue;
      this.wakeOf(profile, 'UNREACHABLE', (send) => !missingAddress(send, this.contactOf(profile)));
    }
  }

  /** The outbox then asks its origin, and records that it is no longer wanted. */
  private wakeToCancel(sendId: string | undefined): void {
    const send = sendId === undefined ? undefined : this.table.get(sendId);
    if (send && isWaiting(send)) this.wake([send]);
  }

  private wakeHeld(code: HoldCode): void {
    for (const id of this.table.experiencesToCheck()) {
      this.wake(this.table.held(code, id, Number.MAX_SAFE_INTEGER));
    }
  }

  private wakeOf(profile: Profile, code: HoldCode, which = (_: Send) => true): void {
    if (!this.table.isAnyHeld(code)) return;
    const held = this.table.of(profile).filter((send) => isWaiting(send) && send.code === code);
    this.wake(held.filter(which));
  }

  private wake(sends: readonly Send[]): void {
    for (const send of sends) this.table.put({ ...send, checkAt: send.dueAt });
  }
}
