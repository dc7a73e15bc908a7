import { isGenerated } from '../../domain/audience/audience.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { fieldsToJson } from '../../domain/profile/view.ts';
import { whenCurrent } from '../../projections/catching-up.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { type Caller, isPublic } from '../access/permissions.ts';
import { pageFieldsOf } from '../decisions/content.ts';
import type { DecideDeps } from '../decisions/decide.ts';
import { type Offers, offersFor, type Visit } from '../decisions/decide.ts';
import { authorizeFor, Visitor } from '../decisions/visitors.ts';
import { getProfile } from '../profiles/lookup.ts';

export interface Personalization extends Offers {
  readonly fields: JsonObject;
  /** Slugs. */
  readonly audiences: readonly string[];
}

const NOTHING: Personalization = { fields: {}, audiences: [], offers: [], withheld: [] };

const isAmong = memoized((names: readonly string[]) => (name: string) => names.includes(name));
const shownIn = memoized((audiences: Catalog['audiences']) =>
  [...audiences.values()].filter((each) => each.personalization && !isGenerated(each)),
);

/** What a page may know of its visitor, whichever key asks. It records nothing. */
export async function personalize(
  app: DecideDeps,
  caller: Caller,
  { identity, url }: Visit,
): Promise<Personalization> {
  authorizeFor(app, caller, identity, 'seePeople');
  // A browser that has sent nothing yet is a visitor all the same.
  if (identity.key !== '_uid' && !isPublic(caller)) getProfile(app, identity);

  const visitor = new Visitor(app, caller, identity);
  const describe = (person: Person): Personalization => {
    const { publicFields } = app.catalog.settings;
    const fields = pageFieldsOf(app, person, url, isAmong(publicFields));
    const audiences = shownIn(person.plan.catalog.audiences).filter(({ id }) =>
      person.isMember(id),
    );

    return {
      fields: fieldsToJson(new Map(fields)),
      audiences: audiences.map(({ slug }) => slug),
      ...offersFor(app, caller, person, url),
    };
  };
  return (await whenCurrent(() => visitor.see(describe))) ?? NOTHING;
}
