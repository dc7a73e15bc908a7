import { isBot } from 'isbot';

const MACHINES = [
  // Gmail fetches a mail's pictures as it arrives, under this name.
  /Chrome\/42\.0\.2311\.135 .*Edge\/12\.246/,
  /barracuda|mimecast|proofpoint|safelinks|symantec|trend ?micro|forcepoint|ironport/i,
];

/** They are no browsers, but a person sets them off: by opening a mail, or by trying a link. */
const FOR_A_PERSON = /GoogleImageProxy|YahooMailProxy|^Outlook-|^curl\/|^node$/;

/** A scanner or a prefetcher. Apple's Mail Privacy Protection is a bare `Mozilla/5.0`. */
export function isMachine(userAgent = ''): boolean {
  if (MACHINES.some((pattern) => pattern.test(userAgent))) return true;
  return !FOR_A_PERSON.test(userAgent) && isBot(userAgent);
}
