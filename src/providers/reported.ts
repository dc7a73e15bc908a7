// The fields of what providers report. One that is absent or odd must not lose its event.
import { z } from 'zod';
import { inPunycode } from '../domain/identity/spellings.ts';
import { isEmailAddress } from './email-address.ts';

export const optionalText = z.string().optional().catch(undefined);

export const optionalTime = z
  .string()
  .transform(Date.parse)
  .pipe(z.number())
  .optional()
  .catch(undefined);

/** The bare address in `Ana <ana@example.com>` or `rfc822; ana@example.com`. */
export function addressIn(text: string): string {
  const bare = /<([^<>]*)>\s*$/.exec(text)?.[1] ?? text.slice(text.indexOf(';') + 1);
  return bare.trim().toLowerCase();
}

/** Anyone can write a report, and converting a very long domain to punycode takes seconds. */
export function isSameAddress(reported: string, address: string): boolean {
  const bare = addressIn(reported);
  return isEmailAddress(bare) && inPunycode(bare) === inPunycode(addressIn(address));
}
