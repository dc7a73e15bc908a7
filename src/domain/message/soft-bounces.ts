// When a mailbox that keeps turning mail away is given up on.
import { type Activity, textAt } from '../activity/activity.ts';
import { DAY_MS, type Instant } from '../common/time.ts';

const BOUNCES_IN_A_ROW = 3;
/** A mailbox that is full for a few days is not given up on, however much mail it is sent. */
const SPAN_MS = 7 * DAY_MS;

export const SOFT_BOUNCE = { event: 'blocked', bounce: { type: 'soft' } } as const;

/** It closes the address as a hard bounce does. The reason tells the two apart. */
export const REPEATED_SOFT_BOUNCES = {
  event: 'bounce',
  bounce: { type: 'hard', reason: 'repeated-soft-bounces' },
} as const;

/** What is known of the mail to one address. */
export interface MailboxHistory {
  /** What providers, mail servers and the mails' own links have reported. */
  readonly reports: readonly Activity[];
  /** When a provider took each mail, by its send's id. */
  readonly taken: ReadonlyMap<string, Instant>;
}

/** The time of the first soft bounce in a row that closes the address, if there is one. */
export function closingRowIn({ reports, taken }: MailboxHistory): Instant | undefined {
  // A report can come days after its mail, so the row goes by when each mail left.
  const bounced = new Map<string, Instant>();
  for (const { sendId, messageId = '', time } of reports.filter(isSoftBounce)) {
    const takenAt = taken.get(sendId ?? '');
    const wentAfterAll = isRefusal(messageId) && takenAt !== undefined;
    if (!wentAfterAll) bounced.set(sendId ?? messageId, takenAt ?? time);
  }
  const last = latest(bounced.values());

  const failed = new Set(
    reports
      .filter((each) => each.type === 'blocked' && !isRefusal(each.messageId))
      .map(({ sendId }) => sendId),
  );
  // A mail that nothing came back for has arrived, unless its report may still be on its way.
  const arrived = [...taken].filter(([id, at]) => !failed.has(id) && at < last).map(([, at]) => at);
  const resets = reports.filter(({ type, sendId }) =>
    type === 'delivered'
      ? !(sendId && failed.has(sendId))
      : ['open', 'click', 'bounce'].includes(type),
  );
  const since = latest([...arrived, ...resets.map(({ time }) => time)]);

  const row = [...bounced.values()].filter((at) => at > since).sort((a, b) => a - b);
  const [first = last] = row;
  return row.length >= BOUNCES_IN_A_ROW && last - first >= SPAN_MS ? first : undefined;
}

const REFUSAL = 'soft-bounce:';

/** The id of the soft bounce that a send gets as it is handed over, however often it is tried. */
export function refusalIdOf(sendId: string): string {
  return REFUSAL + sendId;
}

function isRefusal(messageId = ''): boolean {
  return messageId.startsWith(REFUSAL);
}

function isSoftBounce({ type, attributes }: Activity): boolean {
  return (
    type === SOFT_BOUNCE.event && textAt(attributes, 'bounce', 'type') === SOFT_BOUNCE.bounce.type
  );
}

function latest(times: Iterable<Instant>): Instant {
  return [...times].reduce((a, b) => Math.max(a, b), Number.NEGATIVE_INFINITY);
}
