import type { JsonObject } from '../../domain/common/json.ts';
import { fieldsToJson } from '../../domain/profile/view.ts';
import type { Caller } from '../access/permissions.ts';
import type { App } from '../app.ts';
import { type Offers, offers, type Visit, visitorOf } from '../decisions/decide.ts';
import { authorizeFor } from '../decisions/visitors.ts';
import { audiencesOf, getProfile } from '../profiles/lookup.ts';

export interface Personalization extends Offers {
  readonly fields: JsonObject;
  /** Slugs. */
  readonly audiences: readonly string[];
}

/** What a page may know of its visitor, whichever key asks. It records nothing. */
export function personalize(app: App, caller: Caller, visit: Visit): Personalization {
  const { identity } = visit;
  authorizeFor(app, caller, identity, 'read');
  // A browser that has sent nothing yet is a visitor all the same.
  if (identity.key !== '_uid') getProfile(app, identity);

  const person = visitorOf(app, identity);
  const { publicFields } = app.catalog.settings;
  const fields = [...(person?.fields() ?? [])].filter(([name]) => publicFields.includes(name));
  const audiences = person ? audiencesOf(person, false) : [];

  return {
    fields: fieldsToJson(new Map(fields)),
    audiences: audiences.filter(({ personalization }) => personalization).map(({ slug }) => slug),
    ...offers(app, caller, visit),
  };
}
