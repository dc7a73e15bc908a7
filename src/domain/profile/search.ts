import { latestIn } from './cells.ts';
import { IDENTITY } from './fields.ts';
import type { Profile } from './profile.ts';
import { traitCell } from './traits.ts';

const TRAITS = ['name', 'firstName', 'lastName', 'organization.name'].map(traitCell);
const PHONES = ['phone', 'cell'].map(traitCell);
const TRAIT_LENGTH_MAX = 200;

/** The cells whose change can change `searchTextOf`. */
export const SEARCH_INPUTS = [IDENTITY, ...TRAITS, ...PHONES];

/** Without case and accents. */
export function plainText(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{Mark}/gu, '')
    .toLowerCase();
}

/** What a person is found by. Nobody types a part of a cookie or a hash, so those are left out. */
export function searchTextOf({ identifiers, facts }: Profile): string {
  const textsIn = (cells: readonly string[]) =>
    cells
      .map((cell) => latestIn(facts.get(cell)))
      .flatMap((value) => (typeof value === 'string' ? value.slice(0, TRAIT_LENGTH_MAX) : []));

  const readable = identifiers.filter(({ kind }) => kind !== '_uid' && kind !== 'emailHash');
  const phones = textsIn(PHONES).flatMap((phone) => [phone, phone.replace(/[^\d+]/g, '')]);
  return plainText(
    [...readable.map(({ value }) => value), ...textsIn(TRAITS), ...phones].join(' '),
  );
}

/** A search of the index: every text that passes holds `needle`, which is quick to look for. */
export interface Query {
  readonly needle: string;
  passes(text: string): boolean;
}

const PHONE = /^\+?[\d\s()./-]+$/;
const PHONE_DIGITS_MIN = 7;
const COUNTRY_CODE_LENGTHS = [1, 2, 3];

/** A person is found by any of them. */
export function queriesFor(search: string): Query[] {
  const words = plainText(search).split(/\s+/);
  const [needle = ''] = words.toSorted((a, b) => b.length - a.length);
  const byWords: Query = { needle, passes: (text) => words.every((word) => text.includes(word)) };

  const digits = search.replace('(0)', '').replace(/\D/g, '').replace(/^0+/, '');
  const isPhone = PHONE.test(search) && digits.length >= PHONE_DIGITS_MIN;
  return isPhone ? [byWords, phoneQuery(digits, /^(\+|00|1\D)/.test(search))] : [byWords];
}

/** Either side may have the country's code, or the 0 that stands for it at home. */
function phoneQuery(digits: string, hasCountryCode: boolean): Query {
  const national = (hasCountryCode ? COUNTRY_CODE_LENGTHS : [])
    .map((length) => digits.slice(length))
    .flatMap((rest) => [rest, `0${rest}`]);

  return {
    needle: digits.slice(-PHONE_DIGITS_MIN),
    passes: (text) =>
      text.includes(digits) || text.split(' ').some((word) => national.includes(word)),
  };
}
