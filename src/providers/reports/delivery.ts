// What a delivery report (RFC 3464) says of one recipient.
import { BLOCKED, fateOf, ofForwarder } from '../bounces.ts';
import type { Fate } from '../provider.ts';
import { isSameAddress } from '../reported.ts';
import type { Fields } from './fields.ts';

/** Postfix and Exim name the refused command. "No such user" may then be said of the sender. */
const OF_THE_SENDER = /(in\s+reply\s+to|after)\s+(pipelined\s+)?MAIL\s+FROM/;
/** Exim names the recipient as the final one even where it forwards. */
const FORWARDED = /\((ultimately )?generated from /;

/** `notice` is the part of the report that is written for people. */
export function fateInStatus(
  recipients: readonly Fields[],
  notice: string,
  address: string,
): Fate | undefined {
  const naming = (field: string) =>
    recipients.find((fields) => isSameAddress(fields.get(field) ?? '', address));
  const own = naming('final-recipient');
  const fields = own ?? naming('original-recipient');
  const action = fields?.get('action')?.toLowerCase() ?? '';
  if (action.startsWith('delivered')) return { type: 'delivered' };
  if (!fields || !action.startsWith('failed')) return undefined;

  if (OF_THE_SENDER.test(notice)) return BLOCKED;

  const words = fields.get('diagnostic-code') ?? reasonIn(notice, address);
  const fate = fateOf({ status: fields.get('status'), words });
  return !own || FORWARDED.test(notice) ? ofForwarder(fate) : fate;
}

/** For a report with no part for programs, which names its failures in `X-Failed-Recipients`. */
export function fateInNotice(failed: string, notice: string, address: string): Fate | undefined {
  if (!failed.split(',').some((each) => isSameAddress(each, address))) return undefined;
  const words = reasonIn(notice, address);
  return OF_THE_SENDER.test(words) ? BLOCKED : fateOf({ status: '5.0.0', words });
}

/** Exim puts the address on a line of its own, and its reason on those that follow. */
function reasonIn(notice: string, address: string): string {
  const lines = notice.split('\n').map((line) => line.trim());
  const at = lines.findIndex((line) => isSameAddress(line, address));
  if (at < 0) return '';
  const end = lines.indexOf('', at);
  return lines.slice(at + 1, end < 0 ? undefined : end).join(' ');
}
