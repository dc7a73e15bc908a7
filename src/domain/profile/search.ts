import { latestIn } from './cells.ts';
import { IDENTITY, traitCell } from './fields.ts';
import type { Profile } from './profile.ts';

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
