import type { JsonObject } from '../../domain/common/json.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { fieldsToJson } from '../../domain/profile/view.ts';
import type { Caller } from '../access/permissions.ts';
import type { App } from '../app.ts';
import { audiencesOf, findProfile, type Identity, personOf } from '../profiles/lookup.ts';

export interface PersonalizationProfile {
  readonly fields: JsonObject;
  /** Slugs. */
  readonly audiences: readonly string[];
}

/** What a page may know of its visitor. It is the same for every key, since it is meant for a page. */
export function personalizationProfile(
  app: App,
  caller: Caller,
  identity: Identity,
): PersonalizationProfile | undefined {
  app.authorize(caller, caller.role === 'WRITE' ? 'collect' : 'read');
  if (caller.role === 'WRITE' && identity.key !== '_uid') {
    throw new Refusal('Without a secret key, a visitor can be looked up by _uid alone.', {
      code: 'FORBIDDEN',
    });
  }
  const profile = findProfile(app, identity);
  if (!profile) return undefined;

  const person = personOf(app, profile);
  const { publicFields } = app.catalog.settings;
  const fields = [...person.fields()].filter(([name]) => publicFields.includes(name));
  const audiences = audiencesOf(person, false).filter(({ personalization }) => personalization);
  return { fields: fieldsToJson(new Map(fields)), audiences: audiences.map(({ slug }) => slug) };
}
