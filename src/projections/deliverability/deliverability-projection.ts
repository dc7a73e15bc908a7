import { broadcastOf } from '../../domain/broadcast/variants.ts';
import type { CountedKind } from '../../domain/decision/events.ts';
import { CASES_MIN, type SelfPause, type Stretch } from '../../domain/deliverability/guard.ts';
import {
  type Fate,
  type MailTally,
  NO_MAIL,
  sumOf,
  tallyOf,
} from '../../domain/deliverability/tally.ts';
import type { Erasure } from '../../domain/identity/erasure.ts';
import { isEvent } from '../../domain/log/events.ts';
import { deliveryOwner } from '../../domain/log/streams.ts';
import type { SendEventData } from '../../domain/message/events.ts';
import { profileIdsOf } from '../../domain/profile/profile.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { CatalogProjection } from '../catalog/catalog-projection.ts';
import type { ReadDatabase } from '../database.ts';
import { Listeners } from '../listeners.ts';
import type { ProfileProjection } from '../profiles/profile-projection.ts';
import type { Projection } from '../projection.ts';
import { Table, withPrefix } from '../table.ts';
import { type Route, TallyTable } from './tally-table.ts';

interface Mail extends Route {
  readonly broadcastId?: string;
  readonly stretchId?: string;
  /** Empty until a provider has answered for it. */
  readonly fates: readonly Fate[];
}

const FATE_OF_OUTCOME: Partial<Record<CountedKind, Fate>> = {
  bounce: 'bounces',
  complaint: 'complaints',
  unsubscribe: 'unsubscribes',
};

const keyOf = (profileId: string, sendId: string) => `${profileId}:${sendId}`;

/**
 * What became of each mail that Baton sent. An erasure takes the person's mails out of every count,
 * as a rebuild would.
 */
export class DeliverabilityProjection implements Projection {
  readonly tallies: TallyTable;
  /** A broadcast has enough bounces or complaints to be judged. */
  readonly setbacks = new Listeners<void>();
  private readonly mails: Table<string, Mail>;
  private readonly stretches: Table<string, Stretch>;
  private hasSetbacks = false;

  constructor(
    database: ReadDatabase,
    private readonly catalog: Pick<CatalogProjection, 'at'>,
    private readonly profiles: Pick<ProfileProjection, 'ownerOf'>,
  ) {
    this.tallies = new TallyTable(database);
    this.mails = new Table(database, { name: 'mail_fates', keyType: 'TEXT' });
    this.stretches = new Table(database, { name: 'broadcast_stretches', keyType: 'TEXT' });
  }

  stretchOf(broadcastId: string): Stretch | undefined {
    return this.stretches.get(broadcastId);
  }

  apply(event: StoredEvent): void {
    if (isEvent(event, 'SendClaimed')) {
      this.addMail(event, event.data);
    } else if (isEvent(event, 'SendAccepted') || isEvent(event, 'SendUnconfirmed')) {
      this.addFates(event, event.data.sendId, ['sent']);
    } else if (isEvent(event, 'OutcomeRecorded')) {
      const fate = FATE_OF_OUTCOME[event.data.outcome];
      if (fate) this.addFates(event, event.data.decisionId, ['sent', fate]);
    } else if (isEvent(event, 'ProfileErased')) {
      this.erase(event.data);
    } else {
      this.applyToStretch(event);
    }
  }

  announce(): void {
    if (!this.hasSetbacks) return;
    this.hasSetbacks = false;
    this.setbacks.emit();
  }

  private applyToStretch(event: StoredEvent): void {
    const { subject } = event.metadata;
    const fresh = { id: event.position, tally: NO_MAIL };

    if (isEvent(event, 'OccurrenceStarted')) {
      this.stretches.set(subject, { ...fresh, pauses: [] });
    } else if (event.type === 'BroadcastResumed') {
      this.stretches.set(subject, { ...fresh, pauses: this.stretchOf(subject)?.pauses ?? [] });
    } else if (event.type === 'BroadcastPaused' && 'selfPause' in event.data) {
      const pauses = [
        ...(this.stretchOf(subject)?.pauses ?? []),
        event.data.selfPause as SelfPause,
      ];
      this.stretches.set(subject, { ...fresh, pauses });
    }
  }

  private addMail(event: StoredEvent, claim: SendEventData['SendClaimed']): void {
    const { sendId, address, delivery } = claim;
    if (delivery.channel !== 'email' || !address || !this.profiles.ownerOf(event)) return;
    const key = keyOf(deliveryOwner(event.stream) ?? '', sendId);
    if (this.mails.peek(key)?.fates.length) return;

    const catalog = this.catalog.at(event.position);
    const broadcastId = broadcastOf(catalog, delivery.experienceId)?.id;
    this.mails.set(key, {
      at: event.metadata.at,
      connectionId: catalog.experiences.get(delivery.experienceId)?.vehicle.connectionId ?? '',
      domain: address.slice(address.lastIndexOf('@') + 1),
      broadcastId,
      stretchId: broadcastId && this.stretchOf(broadcastId)?.id,
      fates: [],
    });
  }

  private addFates(event: StoredEvent, sendId: string, fates: readonly Fate[]): void {
    const key = this.keyOfMail(event, sendId);
    const mail = key && this.mails.peek(key);
    if (!mail) return;

    const added = fates.filter((fate) => !mail.fates.includes(fate));
    this.mails.set(key, { ...mail, fates: [...mail.fates, ...added] });
    this.count(mail, tallyOf(added));
  }

  /** After a merge, its claim is under another id of the person's. */
  private keyOfMail(event: StoredEvent, sendId: string): string | undefined {
    const own = keyOf(deliveryOwner(event.stream) ?? '', sendId);
    if (this.mails.peek(own)) return own;
    const ids = profileIdsOf(this.profiles.ownerOf(event) ?? { spans: [] });
    return ids.map((id) => keyOf(id, sendId)).find((key) => this.mails.peek(key));
  }

  private count(mail: Mail, change: MailTally): void {
    this.tallies.add(mail, change);

    const { broadcastId, stretchId } = mail;
    const stretch = broadcastId && this.stretchOf(broadcastId);
    if (!stretch || stretch.id !== stretchId) return;
    const tally = sumOf(stretch.tally, change);
    this.stretches.set(broadcastId, { ...stretch, tally });
    this.hasSetbacks ||= Math.max(tally.bounces, tally.complaints) >= CASES_MIN;
  }

  private erase({ keys, profileIds }: Erasure): void {
    for (const prefix of [...keys, ...profileIds.map((id) => keyOf(id, ''))]) {
      for (const [key, mail] of this.mails.range(...withPrefix(prefix))) {
        this.count(mail, tallyOf(mail.fates, -1));
        this.mails.delete(key);
      }
    }
  }
}
