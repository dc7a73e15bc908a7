import { memoized } from '../../domain/catalog/memo.ts';
import type { FieldValue } from '../../domain/common/field.ts';
import type { Json, JsonObject } from '../../domain/common/json.ts';
import { mayReadIn, renderDetail } from '../../domain/content/detail.ts';
import { profileScope, type Scope } from '../../domain/content/scope.ts';
import { HAS_LIQUID } from '../../domain/content/template.ts';
import type { Candidate } from '../../domain/experience/candidates.ts';
import { recommend } from '../../domain/recommendation/recommend.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { App } from '../app.ts';

const ITEMS_DEFAULT = 4;
const ITEMS_MAX = 12;

/** As much of a candidate as its content rests on. */
interface Content extends Pick<Candidate, 'attributes'> {
  readonly experience: Pick<Candidate['experience'], 'vehicle'>;
}

export interface Rendering {
  /** The content goes to a public key, and may read only the allow-listed fields. */
  readonly isPublic?: boolean;
  readonly url?: string | null;
  /** More variables for the templates, such as `unsubscribeUrl`. */
  readonly extras?: Scope;
}

const isTemplated = memoized((detail: JsonObject) => HAS_LIQUID.test(JSON.stringify(detail)));
const renderFixed = memoized((detail: JsonObject) => renderDetail(detail, { scope: {}, now: 0 }));

/** The vehicle's detail with its override, personalised. It refuses if a template fails. */
export function contentFor(
  app: App,
  person: Person,
  { experience, attributes }: Content,
  { isPublic, url, extras }: Rendering = {},
): JsonObject {
  const recommends = experience.vehicle.tactic === 'RECOMMEND_CONTENT';
  const items = recommends ? recommendedItems(app, person, attributes, url) : [];

  const { publicFields, timeZone } = app.catalog.settings;
  const render = () => {
    const fields = fieldsOf(person, mayReadIn(attributes), isPublic ? publicFields : undefined);
    const scope = profileScope(fields, recommends ? { items, ...extras } : extras);
    return renderDetail(attributes, { scope, now: person.now, timeZone });
  };
  const content = isTemplated(attributes) ? render() : renderFixed(attributes);

  // Added after rendering, since an item's text comes from events and must never run as Liquid.
  return recommends ? { ...content, items: [...listedItems(content), ...items] } : content;
}

function fieldsOf(
  person: Person,
  isRead: (name: string) => boolean,
  allowed?: readonly string[],
): [string, FieldValue | Json][] {
  const isAllowed = (name: string) => allowed?.includes(name) ?? true;
  const fields = [...person.fields(isRead)].filter(([name]) => isAllowed(name));
  const seesCart = isRead('cart.items') && isAllowed('cartItems') && person.cart.lines.size > 0;
  return seesCart ? [...fields, ['cart.items', [...person.cart.lines.values()]]] : fields;
}

function listedItems({ items }: JsonObject): readonly Json[] {
  return Array.isArray(items) ? items : [];
}

/** As many as the detail's own `items` leave room for. */
function recommendedItems(app: App, person: Person, detail: JsonObject, url?: string | null) {
  const wanted = Number.isInteger(detail.itemCount) ? Number(detail.itemCount) : ITEMS_DEFAULT;
  const count = Math.min(wanted, ITEMS_MAX) - listedItems(detail).length;
  if (count <= 0) return [];

  const affinities = person.field('affinities');
  const bought = person.field('purchasedSkus');
  const taste = {
    affinities: affinities instanceof Map ? affinities : new Map(),
    bought: bought instanceof Set ? bought : new Set<string>(),
    url,
  };
  return recommend(app.models.items, taste, count).map((item) => ({
    sku: item.sku,
    title: item.title ?? item.sku,
    url: item.url ?? null,
    image: item.image ?? null,
    category: item.category ?? null,
  }));
}
