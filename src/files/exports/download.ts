// Baton's own download of an audience, whose columns are named exactly as its fields are.
import { BUILT_IN_FIELDS, PLACE_FIELDS } from '../../domain/profile/fields.ts';
import { obviousPath } from '../column-names.ts';
import { SKIP } from '../options.ts';
import { isIdentifierPath, STANDARD_PATHS } from '../paths.ts';

export function isDownload(columns: readonly string[]): boolean {
  const areFieldNames = columns.includes('id') || !columns.some((name) => /^\p{Lu}|\s/u.test(name));
  return areFieldNames && columns.includes('consent.email') && columns.some(isIdentifierPath);
}

/** The profile's id is not carried over, and nor is an entry of a map that Baton works out. */
export function placeInDownload(field: string): string {
  const [group = '', key] = field.split('.');
  if (field === 'id' || (key && BUILT_IN_FIELDS.get(group)?.type === 'map')) return SKIP;

  const isAddress = field === 'postalCode' || PLACE_FIELDS.includes(field);
  if (isAddress) return obviousPath(field, false) ?? `profile.${field}`;

  const isOfEvent = key !== undefined && STANDARD_PATHS.has(field);
  return isIdentifierPath(field) || isOfEvent || group === 'profile' ? field : `profile.${field}`;
}
