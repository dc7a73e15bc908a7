// The tags that tell a shop's own analytics which mail a visit came from.
import { broadcastOf } from '../broadcast/variants.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { ancestorsOf } from '../catalog/lookup.ts';
import { isJsonObject, type JsonObject } from '../common/json.ts';
import { ESCAPES } from '../content/escape.ts';
import type { Experience } from '../experience/experience.ts';
import { journeyOf } from '../journey/ownership.ts';
import { bodyKindOf } from './body.ts';

/** A query, without its `?`. HTML and MJML go out as they are written, unless they ask for tags. */
export function utmOf(
  catalog: Catalog,
  experience: Pick<Experience, 'id' | 'slug' | 'stageId'>,
  detail: JsonObject,
) {
  const { utm } = detail;
  if (!(utm ?? bodyKindOf(detail) === 'blocks')) return undefined;

  const { id, slug } = experience;
  const owner =
    ancestorsOf(catalog, experience).campaign ?? broadcastOf(catalog, id) ?? journeyOf(catalog, id);
  const tags = {
    source: 'baton',
    medium: 'email',
    campaign: owner?.slug ?? slug,
    ...(owner && { content: slug }),
    ...(isJsonObject(utm) && utm),
  };
  return Object.entries(tags)
    .map(([name, value]) => `utm_${name}=${ESCAPES.url(String(value))}`)
    .join('&');
}

/** Every other byte stays, since a site may have signed its query. */
export function withUtm(link: string, utm: string | undefined): string {
  if (!utm) return link;
  return link.replace(/^[^#]*/, (start) => {
    const separator = /[?&]$/.test(start) ? '' : start.includes('?') ? '&' : '?';
    return start + separator + utm;
  });
}

export function hasUtm(link: string): boolean {
  return /[?&]utm_/i.test(link);
}
