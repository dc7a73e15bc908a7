import type { GeoPoint } from '../common/field.ts';
import { liesWithin } from '../rules/checks.ts';

/** People who are farther apart than this live in two cities of one name. */
const CITY_KM = 60;

export interface Resident {
  readonly point: GeoPoint;
  readonly region?: string;
  readonly country?: string;
}

export interface CityCentre extends GeoPoint {
  readonly region?: string;
  readonly country?: string;
  readonly count: number;
}

/** Baton has no atlas, so a city lies where its people do. The most populous comes first. */
export function centresOf(residents: readonly Resident[]): CityCentre[] {
  const clusters: { isNear(point: GeoPoint): unknown; members: Resident[] }[] = [];

  for (const resident of residents) {
    const cluster = clusters.find(({ isNear }) => isNear(resident.point));
    if (cluster) {
      cluster.members.push(resident);
    } else {
      const liesNear = liesWithin(resident.point, CITY_KM);
      clusters.push({ isNear: (point) => liesNear(point, 0), members: [resident] });
    }
  }
  return clusters.map(({ members }) => centreOf(members)).sort((a, b) => b.count - a.count);
}

function centreOf(members: readonly Resident[]): CityCentre {
  return {
    lat: middleOf(members.map(({ point }) => point.lat)),
    lon: middleOf(members.map(({ point }) => point.lon)),
    region: commonest(members.flatMap(({ region }) => region ?? [])),
    country: commonest(members.flatMap(({ country }) => country ?? [])),
    count: members.length,
  };
}

/** The median, to about a kilometre, so that a rule holds nobody's address. */
function middleOf(degrees: number[]): number {
  const median = degrees.sort((a, b) => a - b)[Math.floor(degrees.length / 2)] ?? 0;
  return Number(median.toFixed(2));
}

function commonest(texts: readonly string[]): string | undefined {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}
