// A provider may word trouble with the account as a refusal of one recipient. What gives it away
// is that it refuses everyone alike.
import type { SendEvent } from './events.ts';
import type { Send } from './send.ts';

const REFUSALS_IN_A_ROW = 5;

/** The like refusals that one connection has had since it last took a message. */
export interface Streak {
  readonly codes?: string;
  /** How many different messages were refused. */
  readonly count: number;
  /** The sends that these refusals ended. */
  readonly failedIds: readonly string[];
  /** Where in the log the connection last took a message. */
  readonly lastAccepted: string;
}

export const NO_STREAK: Streak = { count: 0, failedIds: [], lastAccepted: '' };

export function isAccountTrouble({ count }: Streak): boolean {
  return count >= REFUSALS_IN_A_ROW;
}

/** `send` is as it was before the event. */
export function evolveStreak(
  streak: Streak,
  send: Send,
  event: SendEvent,
  position: string,
): Streak {
  switch (event.type) {
    case 'SendAccepted':
      return { ...NO_STREAK, lastAccepted: position };
    case 'SendReopened':
      return { ...streak, failedIds: streak.failedIds.filter((id) => id !== send.id) };
    case 'SendHeld':
      return afterRefusal(streak, send, event.data.codes, []);
    case 'SendRefused':
      return afterRefusal(streak, send, event.data.codes, [send.id]);
    default:
      return streak;
  }
}

function afterRefusal(
  streak: Streak,
  { firstRefusal }: Send,
  codes: string | undefined,
  failedIds: readonly string[],
): Streak {
  // Refused both before and after another message was taken, it is at fault itself.
  const isOwnFault = firstRefusal !== undefined && firstRefusal < streak.lastAccepted;
  if (codes === undefined || isOwnFault) return streak;
  if (codes !== streak.codes && !isAccountTrouble(streak)) {
    return { ...streak, codes, count: 1, failedIds };
  }

  const count = streak.count + (firstRefusal === undefined ? 1 : 0);
  return { ...streak, count, failedIds: [...streak.failedIds, ...failedIds] };
}
