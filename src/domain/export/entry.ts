import { createHash } from 'node:crypto';
import { textAt } from '../activity/activity.ts';
import { hashEmail } from '../activity/identifiers.ts';
import type { JsonObject } from '../common/json.ts';
import type { Instant } from '../common/time.ts';
import type { Channel } from '../experience/vehicle.ts';
import type { Subject } from '../rules/rule.ts';

export type Step = 'add' | 'remove';

interface Attempt {
  readonly exportId: string;
  readonly generation: number;
  /** See `addressOf`. */
  readonly address: string | null;
}

/** One person's steps at a provider. A receipt is personal, so these go to their stream. */
export interface EntryEventData {
  /** Logged before a call that adds or removes them, whose answer may never come. */
  ExportEntryAttempted: Attempt &
    ({ readonly changeId: string; readonly receipt: JsonObject } | { readonly step: 'remove' });
  ExportEntryAccepted: Attempt & { readonly receipt: JsonObject };
  ExportEntryPending: Attempt & { readonly step: Step; readonly receipt: JsonObject };
  ExportEntryRefused: Attempt & {
    readonly step: Step;
    readonly reason: string;
    /** An earlier try had no answer, and may have been taken. */
    readonly inDoubt?: true;
  };
  ExportEntryRemoved: Attempt;
}

export type EntryEvent = {
  [Type in keyof EntryEventData]: { readonly type: Type; readonly data: EntryEventData[Type] };
}[keyof EntryEventData];

export function isEntryEvent<Event extends { readonly type: string }>(
  event: Event,
): event is Event & EntryEvent {
  return event.type.startsWith('ExportEntry');
}

/**
 * `attempted` is an add with no answer so far, and `doubtful` such a removal. `adding` and `leaving`
 * wait for the provider. `stuck` is a removal that it refused.
 */
export type EntryState =
  'attempted' | 'adding' | 'accepted' | 'refused' | 'doubtful' | 'leaving' | 'stuck' | 'removed';

/** Where one profile id stands with one export. A merged profile can have several. */
export interface Entry extends Attempt {
  readonly profileId: string;
  readonly state: EntryState;
  readonly at: Instant;
  /** Of its latest event in the profile's delivery stream, a removal's attempt aside. */
  readonly revision: number;
  /** Of its latest event with a receipt. Without one, nothing was ever sent. */
  readonly receiptRevision?: number;
  /** The remote list may hold the person. */
  readonly isHeld: boolean;
  /** They were accepted, and have not left since. */
  readonly hasArrived: boolean;
  readonly reason?: string;
  /** While `attempted`: the id that each try carries, and what was true before the first. */
  readonly attempt?: {
    readonly changeId: string;
    readonly before: Pick<Entry, 'isHeld' | 'receiptRevision'>;
  };
}

/** Whether the log already has what it takes to remove them, should the next add get no answer. */
export function isRemovable(entry: Entry | undefined): boolean {
  return entry?.isHeld === true && entry.state !== 'stuck';
}

export function evolveEntry(
  before: Entry | undefined,
  event: EntryEvent,
  recorded: Pick<Entry, 'profileId' | 'revision' | 'at'>,
): Entry {
  const { exportId, generation } = event.data;
  const address = event.data.address ?? addressInReceipt(event) ?? before?.address ?? null;
  const { isHeld = false, hasArrived = false, receiptRevision } = before ?? {};
  const entry = { exportId, generation, address, ...recorded, isHeld, hasArrived, receiptRevision };
  const held = { ...entry, isHeld: true, receiptRevision: recorded.revision };

  switch (event.type) {
    case 'ExportEntryAttempted': {
      // The id of a change is made from the revision, and each try has to carry the same one.
      if ('step' in event.data) return { ...(before ?? entry), state: 'doubtful' };

      const attempt = { changeId: event.data.changeId, before: { isHeld, receiptRevision } };
      return { ...held, state: 'attempted', attempt };
    }
    case 'ExportEntryAccepted':
      return { ...held, state: 'accepted', hasArrived: true };
    case 'ExportEntryPending':
      return { ...held, state: event.data.step === 'add' ? 'adding' : 'leaving' };
    case 'ExportEntryRefused': {
      const { step, reason, inDoubt } = event.data;
      const unsent = step === 'add' && !inDoubt ? restored(before) : undefined;
      return { ...entry, ...unsent, state: step === 'add' ? 'refused' : 'stuck', reason };
    }
    case 'ExportEntryRemoved':
      return { ...entry, state: 'removed', isHeld: false, hasArrived: false };
  }
}

/** Release 0.1 logged no digest for a webhook, whose receipt holds the address that was sent. */
function addressInReceipt({ data }: EntryEvent): string | undefined {
  if (!('receipt' in data)) return undefined;
  return addressOf({ field: (name) => textAt(data.receipt, 'identifiers', name) }, 'webhook');
}

/** JSON drops an absent `receiptRevision`, which still has to replace the attempt's. */
function restored(entry: Entry | undefined) {
  const before = entry?.attempt?.before;
  return before && { isHeld: before.isHeld, receiptRevision: before.receiptRevision };
}

/** The fields that decide whether, and under which address, a member is sent. */
export const CONTACT_FIELDS = ['email', 'emailHash', 'phone', 'consent.email', 'consent.ads'];

/** A digest of the address that a channel's lists hold for a person, to notice when it changes. */
export function addressOf(person: Pick<Subject, 'field'>, channel: Channel): string {
  const email = person.field('email');
  const hash = typeof email === 'string' ? hashEmail(email) : undefined;
  const parts =
    channel === 'ads' ? [hash ?? person.field('emailHash'), person.field('phone')] : [hash];
  return createHash('sha256').update(JSON.stringify(parts)).digest('base64url').slice(0, 22);
}
