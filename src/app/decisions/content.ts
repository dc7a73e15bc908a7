import { memoized } from '../../domain/catalog/memo.ts';
import type { FieldValue } from '../../domain/common/field.ts';
import type { Json, JsonObject } from '../../domain/common/json.ts';
import { mayReadIn, renderDetail } from '../../domain/content/detail.ts';
import { profileScope, type Scope } from '../../domain/content/scope.ts';
import { HAS_LIQUID } from '../../domain/content/template.ts';
import { leadsElsewhere, type Vetting, withOwnLinks } from '../../domain/content/unproven-text.ts';
import { Work } from '../../domain/content/work.ts';
import type { Candidate } from '../../domain/experience/candidates.ts';
import { completeItems } from '../../domain/product/lines.ts';
import { isView } from '../../domain/profile/browser-view.ts';
import { UNVOUCHED } from '../../domain/profile/fold.ts';
import { isTrustedTrait } from '../../domain/profile/unproven-traits.ts';
import { wantedIn } from '../../domain/recommendation/wanted.ts';
import { sitesOf, withPage } from '../../domain/settings/sites.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { type RecommendationDeps, recommendationsFor } from '../products/recommendations.ts';
import type { Basics, Reads, Uses } from '../services.ts';

export type ContentDeps = Basics &
  Uses<'publicUrl'> &
  Reads<'items' | 'products'> &
  RecommendationDeps;

/** As much of a candidate as its content rests on. */
interface Content extends Pick<Candidate, 'attributes'> {
  readonly experience: Pick<Candidate['experience'], 'vehicle'>;
}

export interface Rendering {
  /** The content goes to a public key, and may read only the allow-listed fields. */
  readonly isPublic?: boolean;
  readonly url?: string | null;
  /** It is for a message, whose texts are this person's: the same one, without strangers' words. */
  readonly wording?: Person;
  /** More variables for the templates, such as `unsubscribeUrl`. */
  readonly extras?: Scope;
  readonly needsItsLinks?: boolean;
}

const isTemplated = memoized((detail: JsonObject) => HAS_LIQUID.test(JSON.stringify(detail)));
const renderFixed = memoized((detail: JsonObject) => renderDetail(detail, { scope: {}, now: 0 }));

/** The vehicle's detail with its override, personalised. It refuses if a template fails. */
export function contentFor(
  app: ContentDeps,
  person: Person,
  { experience, attributes }: Content,
  rendering: Rendering = {},
): JsonObject {
  const { extras, url, wording } = rendering;
  const recommends = experience.vehicle.tactic === 'RECOMMEND_CONTENT';
  const items = recommends
    ? recommendationsFor(app, person, {
        ...wantedIn(attributes),
        url,
        isTrustedOnly: wording !== undefined,
      })
    : [];

  const withItems = recommends ? { ...rendering, extras: { items, ...extras } } : rendering;
  const content = renderFor(app, person, attributes, withItems);

  // Added after rendering, since an item's text comes from events and must never run as Liquid.
  return recommends ? { ...content, items: [...listedItems(content), ...items] } : content;
}

/** Fills each template among an object's texts. It refuses if one fails. */
export function renderFor(
  app: ContentDeps,
  person: Person,
  templates: JsonObject,
  rendering: Rendering,
): JsonObject {
  if (!isTemplated(templates)) return renderFixed(templates);

  const { timeZone, currency } = app.catalog.settings;
  const fields = fieldsOf(app, person, mayReadIn(templates), rendering);
  const scope = profileScope(fields, rendering.extras);
  const { needsItsLinks } = rendering;
  const work = new Work(app.limits.templateSteps);
  return renderDetail(templates, {
    scope,
    now: person.now,
    timeZone,
    currency,
    needsItsLinks,
    work,
  });
}

export function vettingOf(app: ContentDeps, page?: string | null): Vetting {
  return {
    sites: withPage(sitesOf(app.catalog, app.publicUrl), page),
    describe: (sku) => app.models.items.trustedDescriptionOf(sku),
    product: (sku) => app.models.products.get(sku),
    currency: app.catalog.settings.currency,
  };
}

function fieldsOf(
  app: ContentDeps,
  person: Person,
  isRead: (name: string) => boolean,
  { isPublic, url, wording }: Rendering,
): [string, FieldValue | Json][] {
  const isAllowed = (name: string) => !isPublic || app.catalog.settings.publicFields.includes(name);
  const all = wording
    ? messageFieldsOf(person, wording, isRead)
    : pageFieldsOf(app, person, url, isRead);
  const fields = all.filter(([name]) => isAllowed(name));
  if (!isRead('cart.items') || !isAllowed('cartItems')) return fields;

  const lines = [...(wording ?? person).cart.lines.values()];
  const isVetted = wording !== undefined || !person.facts.has(UNVOUCHED);
  const vetting = vettingOf(app, url);
  const safe = isVetted ? lines : lines.map((line) => withOwnLinks(line, vetting));
  const items = completeItems(safe, vetting);
  return items.length > 0 ? [...fields, ['cart.items', items]] : fields;
}

/** Numbers and dates are the person's own, since rules have gone by them. */
function messageFieldsOf(person: Person, wording: Person, isRead: (name: string) => boolean) {
  const hasNoText = (value: FieldValue) =>
    typeof value === 'number' || typeof value === 'boolean' || value instanceof Date;
  const texts = [...wording.fields(isRead)].filter(([, value]) => !hasNoText(value));
  return [...texts, ...[...person.fields(isRead)].filter(([, value]) => hasNoText(value))];
}

/** The person's fields, without the links off the account's sites that a browser may have sent. */
export function pageFieldsOf(
  app: ContentDeps,
  person: Person,
  page: string | null | undefined,
  isRead?: (name: string) => boolean,
): [string, FieldValue][] {
  const fields = [...person.fields(isRead)];
  if (!person.facts.has(UNVOUCHED)) return fields;

  const { sites, describe } = vettingOf(app, page);
  const product = () => describe(String(person.field('item.sku') ?? person.field('item.itemId')));
  const isSafe = (name: string, text: unknown) =>
    typeof text !== 'string' ||
    !leadsElsewhere(name, text, sites) ||
    (!isView(person.profile) && isTrustedTrait(person.facts, name)) ||
    Object.values(product() ?? {}).includes(text);

  return fields.filter(([name, value]) =>
    value instanceof Set || value instanceof Map
      ? [...value.values()].every((each) => isSafe(name, each))
      : isSafe(name, value),
  );
}

function listedItems({ items }: JsonObject): readonly Json[] {
  return Array.isArray(items) ? items : [];
}
