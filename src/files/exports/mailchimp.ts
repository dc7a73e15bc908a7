import path from 'node:path';
import { SKIP } from '../options.ts';
import { EMAIL_CONSENT, take } from '../paths.ts';
import { type KnownExport, passiveEvent } from './known-export.ts';

const SIGNED_UP = '(sign-up)';
const CONFIRMED = '(confirmed sign-up)';
const UNSUBSCRIBED = '(opt-out)';
const CLEANED = '(hard bounce)';

const BOOKKEEPING = `OPTIN_IP CONFIRM_IP GMTOFF DSTOFF TIMEZONE LEID EUID UNSUB_CAMPAIGN_TITLE
  UNSUB_CAMPAIGN_ID CLEAN_CAMPAIGN_TITLE CLEAN_CAMPAIGN_ID`.split(/\s+/);

/** An audience export: a zip with one file for each status, which starts the file's name. */
export const MAILCHIMP_CONTACTS: KnownExport = {
  name: 'Mailchimp contacts',
  signatures: [
    ['UNSUB_TIME'],
    ['CLEAN_TIME'],
    ['OPTIN_TIME', 'CONFIRM_TIME'],
    ['MEMBER_RATING', 'OPTIN_TIME'],
  ],
  columns: [
    ['LAST_CHANGED', 'timestamp'],
    ['OPTIN_TIME', SIGNED_UP, 'date'],
    ['CONFIRM_TIME', CONFIRMED, 'date'],
    ['UNSUB_TIME', UNSUBSCRIBED, 'date'],
    ['CLEAN_TIME', CLEANED, 'date'],
    ['CC', 'profile.address.addressCountry'],
    ['MEMBER_RATING', 'profile.memberRating'],
    ['UNSUB_REASON', 'profile.unsub_reason'],
    ['UNSUB_REASON_OTHER', 'profile.unsub_reason_other'],
    ...BOOKKEEPING.map((name) => [name, SKIP] as const),
  ],
  keepsOtherColumns: true,

  events(row, file) {
    const [signedUp, confirmed, unsubscribed, cleaned] = [
      SIGNED_UP,
      CONFIRMED,
      UNSUBSCRIBED,
      CLEANED,
    ].map((key) => take(row, key));
    const status = /^(unsubscribed|non-?subscribed|cleaned)/i.exec(path.basename(file.name))?.[0];
    const isStatus = (start: string) => status?.toLowerCase().startsWith(start);
    const joined = confirmed ?? signedUp;
    const changed = row.get('timestamp') ?? unsubscribed ?? cleaned ?? joined;

    if (changed) row.set('timestamp', changed);
    const events = [row.set('event', 'identify').set('passive', true)];
    const consent = (timestamp: typeof changed, given: boolean) =>
      events.push(passiveEvent(row, { timestamp, [EMAIL_CONSENT]: given }));

    if (cleaned || file.unread.has(CLEANED) || isStatus('cleaned')) {
      const timestamp = cleaned ?? changed;
      events.push(passiveEvent(row, { event: 'bounce', timestamp, 'bounce.type': 'hard' }));
    }
    const hasLeft = unsubscribed || file.unread.has(UNSUBSCRIBED) || isStatus('unsubscribed');
    if (hasLeft) consent(unsubscribed ?? changed, false);
    else if (isStatus('non')) consent(joined ?? changed, false);
    // The grant is dated at the sign-up, not the last change, so it lifts no later opt-out.
    else if (joined && events.length === 1 && !row.has(EMAIL_CONSENT)) consent(joined, true);
    return events;
  },
};
