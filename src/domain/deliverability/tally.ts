/** How some mails fared. Each counts once for each thing that became of it. */
export interface MailTally {
  /** Those that were refused for a dead address are among them. */
  readonly sent: number;
  readonly bounces: number;
  readonly complaints: number;
  readonly unsubscribes: number;
}

export type Fate = keyof MailTally;

export const NO_MAIL: MailTally = { sent: 0, bounces: 0, complaints: 0, unsubscribes: 0 };

/** The share of complaints that Gmail tells senders never to reach. */
export const COMPLAINT_PERCENT_MAX = 0.3;

export function tallyOf(fates: readonly Fate[], sign: 1 | -1 = 1): MailTally {
  return { ...NO_MAIL, ...Object.fromEntries(fates.map((fate) => [fate, sign])) };
}

export function sumOf(a: MailTally, b: MailTally): MailTally {
  return {
    sent: a.sent + b.sent,
    bounces: a.bounces + b.bounces,
    complaints: a.complaints + b.complaints,
    unsubscribes: a.unsubscribes + b.unsubscribes,
  };
}

export function rateOf(tally: MailTally, fate: Fate): number {
  return tally.sent === 0 ? 0 : tally[fate] / tally.sent;
}
