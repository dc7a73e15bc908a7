// Reads a phone number as it was typed. A wrong guess would text a stranger, so it makes none.
import parse, { isSupportedCountry, type PhoneNumber } from 'libphonenumber-js/max';

/** In E.164, or else why no text can go to it. The words hold nothing personal. */
export type Reading =
  | { readonly number: string; readonly problem?: undefined }
  | { readonly number?: undefined; readonly problem: string };

/** In North America, a number does not say which of the two it is. */
const TAKES_TEXTS = ['MOBILE', 'FIXED_LINE_OR_MOBILE', 'PERSONAL_NUMBER', 'VOIP'];

const INVALID = 'The phone number is not a valid number.';
const NO_COUNTRY = 'The phone number has no country code, and the person has no country.';
const SEVERAL_COUNTRIES =
  "The phone number has no country code, and fits more than one of the person's countries.";
const LANDLINE = 'The phone number is a landline.';
const SERVICE = 'The phone number is a service number, such as a toll-free or a premium one.';

/** A national format has to be a number in exactly one of `countries`. */
export function readNumber(typed: string, countries: readonly string[] = []): Reading {
  const text = typed.trim().replace(/^\(\+/, '+(');
  const isInternational = text.startsWith('+');
  const candidates = isInternational
    ? [undefined]
    : countries.filter((code) => isSupportedCountry(code));
  if (candidates.length === 0) return { problem: NO_COUNTRY };

  const [found, ...others] = candidates.flatMap((defaultCountry) => {
    const parsed = parse(text, { defaultCountry, extract: false });
    return parsed?.isValid() ? parsed : [];
  });
  if (!found) return { problem: INVALID };
  if (others.some(({ number }) => number !== found.number)) return { problem: SEVERAL_COUNTRIES };
  return byKindOfLine(found);
}

function byKindOfLine(found: PhoneNumber): Reading {
  const type = found.getType() ?? '';
  if (type === 'FIXED_LINE' || found.ext) return { problem: LANDLINE };
  return TAKES_TEXTS.includes(type) ? { number: found.number } : { problem: SERVICE };
}

/** A number that a provider reports, spelled as `readNumber` spells it. */
export function canonicalNumber(reported: string): string {
  return parse(reported, { extract: false })?.number ?? reported;
}
