// When a broadcast does so much harm to the sender's name that it pauses itself.
import { integerBetween, numberBetween, type Patch, patched } from '../catalog/input.ts';
import { COMPLAINT_PERCENT_MAX, type MailTally } from './tally.ts';

export interface BroadcastGuard {
  readonly bouncePercent: number;
  readonly complaintPercent: number;
  /** Fewer mails than this are not judged. */
  readonly minimumMails: number;
}

export const DEFAULT_GUARD: BroadcastGuard = {
  bouncePercent: 5,
  complaintPercent: COMPLAINT_PERCENT_MAX,
  minimumMails: 100,
};

/** Fewer bounces, or complaints, may be chance at any rate. */
export const CASES_MIN = 5;
/** An editor who resumes has seen the rate, and is asked again after this many times the mail. */
const PATIENCE = 10;
const MINIMUM_MAILS_MAX = 1_000_000;

const CAUSES = [
  { cause: 'COMPLAINTS', fate: 'complaints', setting: 'complaintPercent' },
  { cause: 'BOUNCES', fate: 'bounces', setting: 'bouncePercent' },
] as const;

/** Why a broadcast paused itself. It is stored, so its shape only grows. */
export interface SelfPause {
  readonly cause: (typeof CAUSES)[number]['cause'];
  /** How many bounced, or were complained of. */
  readonly count: number;
  readonly sent: number;
  readonly limitPercent: number;
}

/** The mail of a broadcast since its occurrence began, or since it was last resumed. */
export interface Stretch {
  /** The position in the log at which it began. */
  readonly id: string;
  readonly tally: MailTally;
  /** Those of the same occurrence. */
  readonly pauses: readonly SelfPause[];
}

export function breachIn({ tally, pauses }: Stretch, guard: BroadcastGuard): SelfPause | undefined {
  const { sent } = tally;
  return CAUSES.map(({ cause, fate, setting }) => ({
    cause,
    count: tally[fate],
    sent,
    limitPercent: guard[setting],
  })).find(({ cause, count, limitPercent }) => {
    const accepted = pauses.findLast((pause) => pause.cause === cause)?.sent ?? 0;
    const isEnough =
      count >= CASES_MIN && sent >= Math.max(guard.minimumMails, accepted * PATIENCE);
    return isEnough && count * 100 > limitPercent * sent;
  });
}

/** `null` puts the whole, or one part, back to its default. */
export function patchedGuard(
  guard: BroadcastGuard,
  input: Patch<BroadcastGuard> | null,
): BroadcastGuard {
  if (input === null) return DEFAULT_GUARD;
  const percent = (name: 'bouncePercent' | 'complaintPercent') =>
    patched(guard[name], input[name], (value) =>
      numberBetween(name, value ?? DEFAULT_GUARD[name], 0, 100),
    );

  return {
    bouncePercent: percent('bouncePercent'),
    complaintPercent: percent('complaintPercent'),
    minimumMails: patched(guard.minimumMails, input.minimumMails, (value) =>
      integerBetween('minimumMails', value ?? DEFAULT_GUARD.minimumMails, 1, MINIMUM_MAILS_MAX),
    ),
  };
}
