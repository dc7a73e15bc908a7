import type { FastifyRequest } from 'fastify';
import maxmind, { type CityResponse, type Reader } from 'maxmind';
import type { Place } from '../../domain/activity/activity.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { messageOf } from '../../files/table.ts';

const NAME_LENGTH_MAX = 100;

/** The headers in which each CDN names the country, region, city, latitude and longitude. */
const CDN_HEADERS = [
  ['cf-', 'ipcountry region ipcity iplatitude iplongitude'],
  ['cloudfront-viewer-', 'country country-region-name city latitude longitude'],
  ['x-vercel-ip-', 'country country-region city latitude longitude'],
].map(([prefix, names = '']) => names.split(' ').map((name) => prefix + name));

/** Keeps the parts that make sense. It gives nothing if there are none. */
export function placeFrom([country, region, city, lat, lon]: readonly unknown[]):
  | Place
  | undefined {
  const point = { lat: degrees(lat, 90), lon: degrees(lon, 180) };
  const place: Place = {
    // Cloudflare's codes for an unknown country, and for Tor.
    country: country === 'XX' || country === 'T1' ? undefined : nameIn(country),
    region: nameIn(region),
    city: nameIn(city),
    ...(point.lat !== undefined && point.lon !== undefined && point),
  };
  return Object.values(place).some((part) => part !== undefined) ? place : undefined;
}

function nameIn(value: unknown): string | undefined {
  return (typeof value === 'string' && value.trim().slice(0, NAME_LENGTH_MAX)) || undefined;
}

function degrees(value: unknown, most: number): number | undefined {
  const number = typeof value === 'number' ? value : Number.parseFloat(nameIn(value) ?? '');
  return Math.abs(number) <= most ? number : undefined;
}

/** Some CDNs percent-encode a name, and others send its UTF-8, which Node reads as Latin-1. */
function headerText(value: unknown): string | undefined {
  if (typeof value !== 'string') return undefined;
  const text = Buffer.from(value, 'latin1').toString();
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Tells where a request came from. The address itself is never stored. */
export class Places {
  private constructor(private readonly reader?: Reader<CityResponse>) {}

  static async open(geoIpFile: string | undefined): Promise<Places> {
    try {
      return new Places(geoIpFile ? await maxmind.open<CityResponse>(geoIpFile) : undefined);
    } catch (error) {
      const message = `BATON_GEOIP_FILE is not a readable MaxMind database: ${messageOf(error)}`;
      throw badInput('BATON_GEOIP_FILE', message);
    }
  }

  ofAddress(ip: unknown): Place | undefined {
    const found = typeof ip === 'string' && maxmind.validate(ip) && this.reader?.get(ip);
    if (!found) return undefined;

    const { country, subdivisions, city, location } = found;
    const names = [country?.iso_code, subdivisions?.[0]?.names?.en, city?.names?.en];
    return placeFrom([...names, location?.latitude, location?.longitude]);
  }

  ofRequest({ headers, ip, ips = [] }: FastifyRequest): Place | undefined {
    // Fastify lists a second address only if a trusted proxy forwarded the request.
    const named = (ips.length > 1 ? CDN_HEADERS : [])
      .map((names) => placeFrom(names.map((name) => headerText(headers[name]))))
      .find((place) => place !== undefined);
    // Most CDNs name the country alone unless they are told to add more.
    return named?.city ? named : (this.ofAddress(ip) ?? named);
  }
}
