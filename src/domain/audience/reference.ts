import type { Catalog } from '../catalog/catalog.ts';
import type { Context } from '../catalog/context.ts';
import { find, get } from '../catalog/lookup.ts';
import { badInput } from '../common/refusal.ts';
import { validEventMatch } from '../journey/event-match-input.ts';
import { printFilter } from '../rules/filter/print.ts';
import type { RuleScope } from '../rules/input.ts';
import { type Audience, isActive } from './audience.ts';

/** The id of an audience that something is about to start using. */
export function usableAudienceId(catalog: Catalog, field: string, idOrSlug: string): string {
  const audience = get(catalog, 'audiences', idOrSlug, field);
  if (!isActive(audience)) throw badInput(field, `The audience "${audience.name}" has expired.`);
  return audience.id;
}

export function optionalAudienceId(
  catalog: Catalog,
  field: string,
  idOrSlug: string | null | undefined,
): string | null {
  return idOrSlug == null ? null : usableAudienceId(catalog, field, idOrSlug);
}

/** An audience's definition as FilterQL, with others named by their slugs. A lookalike has none. */
export function filterOf(
  catalog: Catalog,
  { rule, lookalike }: Pick<Audience, 'rule'> & Partial<Pick<Audience, 'lookalike'>>,
): string | null {
  return lookalike
    ? null
    : printFilter(rule, (id) => (catalog.audiences.get(id) ?? senderOf(catalog, id))?.slug);
}

/** The experience, broadcast or journey that a rule names. */
export function senderOf({ experiences, broadcasts, journeys }: Catalog, id: string) {
  return experiences.get(id) ?? broadcasts.get(id) ?? journeys.get(id);
}

/** For an explanation. */
export function namesIn(catalog: Catalog) {
  return {
    audienceName: (id: string) => catalog.audiences.get(id)?.name,
    senderName: (id: string) => senderOf(catalog, id)?.name,
  };
}

/** What a definition may refer to. */
export function ruleScopeOf(context: Pick<Context, 'catalog' | 'fieldOf' | 'limits'>): RuleScope {
  const { catalog, fieldOf, limits } = context;

  return {
    resolveAudience(idOrSlug) {
      const audience = find(catalog, 'audiences', idOrSlug);
      return isActive(audience) ? audience?.id : undefined;
    },
    events: {
      matchOf: (input) => validEventMatch(input, context),
      senderId: (kind, idOrSlug, field) => get(catalog, kind, idOrSlug, field).id,
    },
    fieldOf,
    limits,
    timeZone: catalog.settings.timeZone,
  };
}
