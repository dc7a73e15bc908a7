// Tills and payment providers name the zone of each time in a column beside it.
import { DateTime } from 'luxon';
import { isTimeZone } from '../../domain/common/time.ts';
import { readDate } from './date.ts';

/** As Square writes them: by their city, or as `Eastern Time (US & Canada)`. */
const ZONES_BY_NAME = new Map([
  ...Intl.supportedValuesOf('timeZone').map(
    (zone) => [zone.replace(/^.*\//, '').replaceAll('_', ' ').toLowerCase(), zone] as const,
  ),
  ['eastern time (us & canada)', 'America/New_York'],
  ['central time (us & canada)', 'America/Chicago'],
  ['mountain time (us & canada)', 'America/Denver'],
  ['pacific time (us & canada)', 'America/Los_Angeles'],
]);

/** Intl takes some abbreviations too, but for the wrong place: its `BST` is in Bangladesh. */
export function isFullZoneName(text: string): boolean {
  return /\/|^utc$/i.test(text) && isTimeZone(text);
}

/** An ISO time that has no zone, in UTC. Nothing if we do not know `zone`. */
export function inZone(local: string, zone: string): string | undefined {
  const named = isFullZoneName(zone) ? zone : ZONES_BY_NAME.get(zone.toLowerCase());
  const zoned = named
    ? DateTime.fromISO(local, { zone: named }).toISO()
    : `${local}${local.includes('T') ? '' : 'T00:00'} ${zone}`;
  return readDate(zoned ?? '').dmy;
}
