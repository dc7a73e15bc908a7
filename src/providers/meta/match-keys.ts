import { hexDigest } from '../digest.ts';
import { isEmailAddress } from '../email-address.ts';
import type { Member } from '../provider.ts';
import { permanentFailure } from '../provider-error.ts';
import { flatFields } from '../syncing.ts';

const letters = (text: string) => text.replace(/\P{L}/gu, '');
const asciiLetters = (text: string) => text.normalize('NFD').replace(/[^a-z]/g, '');
const digits = (text: string) => text.replace(/\D/g, '');
const twoDigits = (text: string) => digits(text).replace(/^\d$/, '0$&');

/** Meta matches hashes, so a value must be spelled as Meta spells it before it is hashed. */
const SPELLINGS = new Map<string, (text: string) => string>([
  ['EMAIL', (text) => (isEmailAddress(text) ? text : '')],
  ['PHONE', (text) => digits(text).replace(/^0+/, '')],
  ['FN', letters],
  ['LN', letters],
  ['FI', (text) => [...letters(text)][0] ?? ''],
  ['CT', asciiLetters],
  ['ST', asciiLetters],
  ['ZIP', (text) => text.replace(/-.*|\s/g, '')],
  ['COUNTRY', asciiLetters],
  ['GEN', (text) => text.slice(0, 1)],
  ['DOBY', digits],
  ['DOBM', twoDigits],
  ['DOBD', twoDigits],
]);

export const MATCH_KEYS = [...SPELLINGS.keys()];

/** The person's hashes, under Meta's key names. A value that is absent has no key. */
export function matchKeysOf({ identifiers, fields, mapped }: Member): Record<string, string> {
  const values = flatFields({ EMAIL: identifiers.email, PHONE: fields.phone, ...mapped });
  const hashes = values.flatMap(([key, value]) => {
    const spelled = spellingOf(key)(String(value).trim().toLowerCase());
    return spelled ? [[key, hexDigest('sha256', spelled)]] : [];
  });

  // Someone known only by the hash of their address can still be matched.
  const emailHash = identifiers.emailHash?.toLowerCase() ?? '';
  const fallback = /^[0-9a-f]{64}$/.test(emailHash) ? { EMAIL: emailHash } : {};
  return { ...fallback, ...Object.fromEntries(hashes) };
}

function spellingOf(key: string) {
  const spelling = SPELLINGS.get(key);
  if (spelling) return spelling;
  const keys = MATCH_KEYS.join(', ');
  throw permanentFailure(`Meta has no field "${key}". Map to one of ${keys}.`);
}
