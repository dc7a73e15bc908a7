import { type CityCentre, centresOf, type Resident } from '../../domain/audience/city-centres.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { countRows } from '../../domain/rules/columns/bitset.ts';
import { allOf, compare, exists } from '../../domain/segments/algebra.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { type Caller, fewestShownTo } from '../access/permissions.ts';
import type { CatalogField } from './fields.ts';
import type { MemberDeps } from './members.ts';
import { sampleOf } from './samples.ts';

const SAMPLE_SIZE = 2_000;
const CENTRES_MAX = 10;

function residentOf(person: Person, field: string): Resident | undefined {
  const textIn = (name: string) => {
    const value = person.field(name);
    return typeof value === 'string' ? value : undefined;
  };
  const point = person.field(field);
  if (typeof point !== 'object' || !('lat' in point)) return undefined;
  return { point, region: textIn('region'), country: textIn('country') };
}

export async function cityCentres(
  app: MemberDeps,
  caller: Caller,
  { name, type }: CatalogField,
  city: string,
): Promise<CityCentre[]> {
  app.authorize(caller, 'read');
  if (type !== 'geo') throw badInput('city', `"${name}" is a ${type} field, not a location.`);

  const rows = await app.models.selection.rowsMatching(
    allOf(compare('city', 'EQUALS', city), exists(name)),
  );
  const sample = await sampleOf(app, rows, SAMPLE_SIZE);
  const scale = countRows(rows) / sample.length;
  return centresOf(sample.flatMap((person) => residentOf(person, name) ?? []))
    .filter(({ count }) => count >= fewestShownTo(caller))
    .slice(0, CENTRES_MAX)
    .map((centre) => ({ ...centre, count: Math.round(centre.count * scale) }));
}
