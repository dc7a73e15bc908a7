// What a mail server means when it refuses a mail. Servers report their own limits and rules with
// the codes that they use for a missing mailbox, so the words count for more than the codes.

/** Whom a refusal is about: an address that does not exist, this one mail, or every mail. */
export type Culprit = 'mailbox' | 'message' | 'account';

const anyOf = (...patterns: RegExp[]) =>
  new RegExp(patterns.map(({ source }) => source).join('|'), 'i');

/** RFC 3463's status, and no part of an IP address. */
export const STATUS = /(?<![\d.])[45]\.\d{1,3}\.\d{1,3}(?!\.?\d)/;

const NO_MAILBOX_STATUS = /^5\.(1\.(1|2|10)|2\.1)$/;
const NO_MAILBOX = anyOf(
  /no such (user|mailbox|recipient|address|account|person)|no mailbox here/,
  /(unknown|invalid|non-?existent) (local )?(user|mailbox|recipient)/,
  /(user|mailbox|recipient|addressee|address|account) (is |was )?(unknown|not (found|known))/,
  /(user|mailbox|recipient|address|account)\b[^.;]* (does not|doesn't|no longer) exists?/,
  /(user|recipient) (does not|doesn't) have an? \S* ?account|mailbox (is |has been )?disabled/,
);

/** The limits of one mail or its recipient, and the recipient's choices, are worded much like the account's. */
const RECIPIENTS_OWN = anyOf(
  /\bsize\b|too (large|big)|to (this|that) (recipient|user|address|group)|resolver\.rst/,
  /(mailbox|inbox) (is )?full|out of storage|receiving e?mail|(mailbox|user|recipient)('s)? (is )?(over )?quota/,
  /tried to reach is over quota|suppress|gr[ae]y-?list|by (the )?(recipient|user)\b/,
  /recipient( address| domain)? (is |has |does )?(on |in |blocked|blacklisted|not accept)/,
);

const ACCOUNT_CODE = /^(421|454|53\d)/;
const ACCOUNT_STATUS = /^[45]\.(1\.(7|8|90)|4\.5|7\.(8|9|2[3-7]))$/;
/** Exchange refuses its own user's mail so, even where the words are of a full mailbox. */
const SUBMISSION = /storedrv\.submission/i;
const ACCOUNT = anyOf(
  /quota|throttl|\brate\b|ratelimit|too (many|fast|quickly)|credits|\blimits? (\w+ ){0,2}(exceeded|reached)/,
  /(daily|hourly|monthly|sending|relay) limit|exceeded the max\w* (e?mails|messages)/,
  /(black|block|deny) ?-?list|blocked using|spamhaus|\b(rbl|dnsbl)\b|reputation|banned/,
  /your (ip|account|domain|server)|client host|\bip( address)? \S* ?(is |has been )?(blocked|listed)/,
  /sender|from address|not verified|unverified|authenticat|sending (is )?(paused|suspended|disabled)/,
);

/** `reply` starts with its code, and has had its addresses taken out. */
export function culpritOf(reply: string): Culprit {
  const status = STATUS.exec(reply)?.[0] ?? '';
  if (ACCOUNT_CODE.test(reply) || SUBMISSION.test(reply)) return 'account';
  if (RECIPIENTS_OWN.test(reply)) return 'message';
  if (ACCOUNT_STATUS.test(status)) return 'account';
  // A full mailbox is also said to be over its quota.
  if (status.endsWith('.2.2')) return 'message';
  if (ACCOUNT.test(reply)) return 'account';

  const isFinal = reply.startsWith('5');
  const isMissing = NO_MAILBOX_STATUS.test(status) || NO_MAILBOX.test(reply);
  return isFinal && isMissing ? 'mailbox' : 'message';
}

const UNUSABLE_MAILBOX_STATUS = /^([45]\.2\.2|5\.4\.4|4\.1\.[12])$/;
const UNUSABLE_MAILBOX = anyOf(
  /(mailbox|inbox) (is )?full|out of storage|over ?quota|(mailbox|user|recipient)('s)? quota/,
  /mailbox (is )?(temporarily |currently )?(unavailable|not available|inactive|locked|suspended)/,
  /nxdomain|unroute?able address/,
  NO_MAILBOX,
);
const POLICY = /spam|policy|block|denied|gr[ae]y-?list/i;

/** Whether a refusal is about the state of the mailbox, without proving that there is none. */
export function isSoftBounce(reply: string): boolean {
  const status = STATUS.exec(reply)?.[0] ?? '';
  if (culpritOf(reply) !== 'message') return false;
  if (UNUSABLE_MAILBOX_STATUS.test(status)) return true;
  return UNUSABLE_MAILBOX.test(reply) && !/^.\.7\./.test(status) && !POLICY.test(reply);
}

/** Such as `550 5.7.1`. The words differ from one recipient to the next. */
export function codesOf(reply: string): string {
  return [reply.slice(0, 3), ...(STATUS.exec(reply) ?? [])].join(' ');
}
