import { HOUR_MS, type Instant, MINUTE_MS } from '../common/time.ts';
import type { Experience } from '../experience/experience.ts';
import type { Mark } from '../trigger/opening.ts';
import type { HoldCode, RefusalFacts, SendEvent, SendEventData, SkipCode } from './events.ts';

export const PATIENCE_HOURS = 72;
/** How late a send may leave, and how old an event may be to set one off. */
export const PATIENCE_MS = PATIENCE_HOURS * HOUR_MS;

export const SEND_STATUSES = [
  'WAITING',
  'SENDING',
  'SENT',
  'UNCONFIRMED',
  'FAILED',
  'SKIPPED',
] as const;
export type SendStatus = (typeof SEND_STATUSES)[number];

/** Where an event is in the log, and when it was recorded. */
export interface Logged extends Mark {
  readonly stream: string;
  readonly revision: number;
}

/** One message to one person. What is personal about it stays in the events that it points to. */
export interface Send extends Omit<SendEventData['SendQueued'], 'sendId' | 'basis'> {
  readonly id: string;
  /** The id that the person had when it was queued. */
  readonly profileId: string;
  readonly status: SendStatus;
  readonly queued: Logged;
  /** The latest claim. */
  readonly claimed?: Logged & { readonly attemptId: string; readonly addressKey?: string };
  /** The latest event that says what it rested on. */
  readonly grounded: Logged;
  readonly attempts: number;
  /** When a worker should next look at it. Absent once it has ended. */
  readonly checkAt?: Instant;
  readonly endedAt?: Instant;
  readonly code?: HoldCode | SkipCode;
  readonly reason?: string;
  readonly reply?: string;
  readonly externalId?: string;
  /** The position of the first claim whose refusal was put down to this message. */
  readonly firstRefusedClaim?: string;
  /** The position at which an editor last asked for it to be sent again. */
  readonly requeued?: string;
  /** A try that ended in an error may have sent it. */
  readonly mayHaveLeft?: true;
  /** It was unconfirmed once, and so already counts as a delivery. */
  readonly isCounted?: true;
}

export function queuedSend(
  { sendId: id, basis: _, ...data }: SendEventData['SendQueued'],
  profileId: string,
  queued: Logged,
): Send {
  const progress = { queued, grounded: queued, attempts: 0, checkAt: data.dueAt };
  return { id, profileId, status: 'WAITING', ...data, ...progress };
}

export function evolveSend(send: Send, event: SendEvent, logged: Logged): Send {
  if (event.type === 'SendReopened') return reopened(send, event.data.reason, logged);
  if (hasEnded(send)) return send;

  const next = advanced(send, event, logged);
  if (!endedUnsent(next) || !(send.mayHaveLeft || send.isCounted)) return next;
  const reason = `An earlier try may have sent it, and the next did not. ${next.reason ?? next.reply}`;
  return { ...next, status: 'UNCONFIRMED', reason };
}

function reopened(send: Send, reason: string, { at, position }: Logged): Send {
  const { status } = send;
  if (status !== 'FAILED' && status !== 'UNCONFIRMED') return send;

  const waiting = { status: 'WAITING', code: 'PROVIDER', reason, checkAt: at } as const;
  // Whoever asks for a repeat means now, however old the first try is.
  const afresh = status === 'UNCONFIRMED' ? { dueAt: at, requeued: position } : {};
  return { ...send, ...waiting, ...afresh, endedAt: undefined, reply: undefined };
}

function refusalNoted(send: Send, { codes, mayHaveLeft }: RefusalFacts) {
  const claim = codes === undefined ? undefined : send.claimed?.position;
  return {
    firstRefusedClaim: send.firstRefusedClaim ?? claim,
    mayHaveLeft: send.mayHaveLeft ?? mayHaveLeft,
  };
}

function advanced(send: Send, event: SendEvent, logged: Logged): Send {
  const clean = { ...send, code: undefined, reason: undefined };
  const ended = { ...clean, checkAt: undefined, endedAt: logged.at };

  switch (event.type) {
    case 'SendQueued':
    case 'SendReopened':
      return send;
    case 'SendHeld': {
      const { code, reason, until } = event.data;
      const noted = refusalNoted(send, event.data);
      return { ...send, ...noted, status: 'WAITING', code, reason, checkAt: until };
    }
    case 'SendClaimed': {
      // Across a merge, two workers can claim in two streams. The first in the log has it.
      if (send.status === 'SENDING') return send;
      const { attemptId, addressKey, leaseUntil } = event.data;
      const claim = { claimed: { ...logged, attemptId, addressKey }, grounded: logged };
      const attempts = send.attempts + 1;
      return { ...clean, ...claim, status: 'SENDING', attempts, checkAt: leaseUntil };
    }
    case 'SendSkipped': {
      const { code, reason, basis } = event.data;
      const grounded = basis ? logged : send.grounded;
      return { ...ended, status: 'SKIPPED', code, reason, grounded };
    }
    case 'SendAccepted':
      return {
        ...ended,
        status: 'SENT',
        reply: event.data.reply,
        externalId: event.data.externalId,
      };
    case 'SendRefused': {
      const noted = refusalNoted(send, event.data);
      return { ...ended, ...noted, status: 'FAILED', reply: event.data.reply };
    }
    case 'SendUnconfirmed':
      return { ...ended, status: 'UNCONFIRMED', reason: event.data.reason, isCounted: true };
  }
}

export function hasEnded({ endedAt }: Send): boolean {
  return endedAt !== undefined;
}

export function endedUnsent({ status }: Send): boolean {
  return status === 'SKIPPED' || status === 'FAILED';
}

export function isWaiting({ status }: Send): boolean {
  return status === 'WAITING';
}

/** The claim of a message that has left, or may have. */
export function departureOf({ status, claimed, isCounted }: Send): Logged | undefined {
  return isCounted || ['SENDING', 'SENT', 'UNCONFIRMED'].includes(status) ? claimed : undefined;
}

export function expiryOf({ dueAt }: Pick<Send, 'dueAt'>): Instant {
  return dueAt + PATIENCE_MS;
}

/** A wait that ended before the trigger is over at the trigger. */
export function dueTime(
  { trigger, waitFrom }: Pick<Send, 'trigger' | 'waitFrom'>,
  { waitMinutes }: Pick<Experience, 'waitMinutes'>,
): Instant {
  return Math.max(trigger.at, waitFrom + waitMinutes * MINUTE_MS);
}
