// A provider may word trouble with the account as a refusal of one recipient. What gives it away
// is that it refuses everyone alike. A refusal comes back sooner than an acceptance, so "in a row"
// goes by the log positions of the claims, and not of the answers.
import type { SendEvent } from './events.ts';
import type { Send } from './send.ts';

const REFUSALS_IN_A_ROW = 5;

/** The like refusals that one connection has had since the last message that it took. */
export interface Streak {
  readonly codes?: string;
  /** One for each message, however often it was tried. */
  readonly refusals: readonly { readonly sendId: string; readonly claim: string }[];
  readonly lastAcceptedClaim: string;
}

export const NO_STREAK: Streak = { refusals: [], lastAcceptedClaim: '' };

export function isAccountTrouble({ refusals }: Streak): boolean {
  return refusals.length >= REFUSALS_IN_A_ROW;
}

/** `send` is as the event left it. */
export function evolveStreak(streak: Streak, send: Send, event: SendEvent): Streak {
  if (event.type === 'SendAccepted') return afterAcceptance(streak, send.claimed?.position ?? '');
  const codes = 'codes' in event.data ? event.data.codes : undefined;
  return codes === undefined ? streak : afterRefusal(streak, send, codes);
}

function afterAcceptance(streak: Streak, accepted: string): Streak {
  if (accepted < streak.lastAcceptedClaim) return streak;
  const refusals = streak.refusals.filter(({ claim }) => claim > accepted);
  return { ...streak, refusals, lastAcceptedClaim: accepted };
}

function afterRefusal(streak: Streak, send: Send, codes: string): Streak {
  const { id: sendId, firstRefusedClaim: claim = '' } = send;
  // The connection has worked since this message was first refused, so the fault is its own.
  if (claim < streak.lastAcceptedClaim) return streak;
  if (streak.refusals.some((each) => each.sendId === sendId)) return streak;

  const isInRow = codes === streak.codes || isAccountTrouble(streak);
  return { ...streak, codes, refusals: [...(isInRow ? streak.refusals : []), { sendId, claim }] };
}
