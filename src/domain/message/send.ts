import { amended } from '../common/amended.ts';
import { HOUR_MS, type Instant, MINUTE_MS } from '../common/time.ts';
import type { Experience, OriginKind, Policy } from '../experience/experience.ts';
import type { LogPoint } from '../log/point.ts';
import type { HoldCode, RefusalFacts, SendEvent, SendEventData, Skip, SkipCode } from './events.ts';

export const EXPIRY_HOURS = 72;
/** How late a send may leave, and how old an event may be to set one off. */
export const EXPIRY_MS = EXPIRY_HOURS * HOUR_MS;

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
export interface Logged extends LogPoint {
  readonly stream: string;
  readonly revision: number;
}

type Queued = SendEventData['SendQueued'];

/** One message to one person. What is personal about it stays in the events that it points to. */
export interface Send extends Omit<Queued, 'sendId' | 'basis' | 'data' | 'parked'> {
  readonly id: string;
  readonly origin: OriginKind;
  readonly policy: Policy;
  readonly hasData?: true;
  /** The id that the person had when it was queued. */
  readonly profileId: string;
  readonly status: SendStatus;
  readonly queued: Logged;
  /** The latest claim. */
  readonly claimed?: Logged & { readonly attemptId: string; readonly addressKey?: string };
  /** The latest event that says what it rested on. */
  readonly grounded: Logged;
  readonly attempts: number;
  /** When a worker should next look at it. Absent while it is parked, and once it has ended. */
  readonly checkAt?: Instant;
  readonly endedAt?: Instant;
  readonly code?: HoldCode | SkipCode;
  readonly reason?: string;
  /** The coupon pool that its latest hold was for. */
  readonly poolId?: string;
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

/** How many of some sends stand alike. */
export interface SendCount extends Pick<Send, 'status' | 'code'> {
  readonly count: number;
}

export function queuedSend(
  {
    sendId: id,
    basis: _,
    data,
    parked,
    origin = 'AUDIENCE',
    policy = 'MARKETING',
    ...rest
  }: Queued,
  profileId: string,
  queued: Logged,
): Send {
  return {
    id,
    profileId,
    origin,
    policy,
    hasData: data ? true : undefined,
    status: 'WAITING',
    ...rest,
    queued,
    grounded: queued,
    attempts: 0,
    ...(parked ?? { checkAt: rest.dueAt }),
  };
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
  const moved = (changes: Partial<Send>) =>
    amended(send, { code: undefined, reason: undefined, ...changes });
  const ended = (changes: Partial<Send>) =>
    moved({ checkAt: undefined, endedAt: logged.at, ...changes });

  switch (event.type) {
    case 'SendQueued':
    case 'SendReopened':
      return send;
    case 'SendHeld': {
      const { code, reason, until, poolId } = event.data;
      const noted = refusalNoted(send, event.data);
      return moved({ status: 'WAITING', code, reason, poolId, checkAt: until, ...noted });
    }
    case 'SendReleased': {
      const { experienceId, dueAt } = event.data;
      return isParked(send) ? moved({ experienceId, dueAt, checkAt: dueAt }) : send;
    }
    case 'SendClaimed': {
      // Across a merge, two workers can claim in two streams. The first in the log has it.
      if (send.status === 'SENDING') return send;
      const { attemptId, addressKey, leaseUntil: checkAt } = event.data;
      const claimed = { attemptId, addressKey, ...logged };
      const attempts = send.attempts + 1;
      return moved({ status: 'SENDING', claimed, grounded: logged, attempts, checkAt });
    }
    case 'SendSkipped': {
      const { code, reason, basis } = event.data;
      return ended({ status: 'SKIPPED', code, reason, grounded: basis ? logged : send.grounded });
    }
    case 'SendAccepted':
      return ended({ status: 'SENT', reply: event.data.reply, externalId: event.data.externalId });
    case 'SendRefused':
      return ended({
        status: 'FAILED',
        reply: event.data.reply,
        ...refusalNoted(send, event.data),
      });
    case 'SendUnconfirmed':
      return ended({ status: 'UNCONFIRMED', reason: event.data.reason, isCounted: true });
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

export function isParked(send: Send): boolean {
  return isWaiting(send) && send.checkAt === undefined;
}

export function awaitedPoolOf(send: Send): string | undefined {
  return isWaiting(send) && send.code === 'NO_COUPON' ? send.poolId : undefined;
}

/** A send that waits for the ceiling has no time of its own: it goes when there is room. */
export function isReady(send: Send, now: Instant): boolean {
  const { code, checkAt = Number.POSITIVE_INFINITY } = send;
  return isWaiting(send) && (checkAt <= now || code === 'UNTRUSTED_CEILING');
}

/** The claim of a message that has left, or may have. */
export function departureOf({ status, claimed, isCounted }: Send): Logged | undefined {
  return isCounted || ['SENDING', 'SENT', 'UNCONFIRMED'].includes(status) ? claimed : undefined;
}

export function expiryOf({ dueAt }: Pick<Send, 'dueAt'>): Instant {
  return dueAt + EXPIRY_MS;
}

export function expired(held?: string): Skip {
  const reason = `It could not leave within ${EXPIRY_HOURS} hours.`;
  return { code: 'EXPIRED', reason: held ? `${reason} ${held}` : reason };
}

/** A wait that ended before the trigger is over at the trigger. */
export function dueTime(
  { trigger, waitFrom = trigger.at }: Pick<Send, 'trigger' | 'waitFrom'>,
  { waitMinutes }: Pick<Experience, 'waitMinutes'>,
): Instant {
  return Math.max(trigger.at, waitFrom + waitMinutes * MINUTE_MS);
}
