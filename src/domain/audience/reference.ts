import type { Catalog } from '../catalog/catalog.ts';
import type { Context } from '../catalog/context.ts';
import { find, get } from '../catalog/lookup.ts';
import { badInput } from '../common/refusal.ts';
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
  { audiences }: Catalog,
  { rule, lookalike }: Pick<Audience, 'rule'> & Partial<Pick<Audience, 'lookalike'>>,
): string | null {
  return lookalike ? null : printFilter(rule, (id) => audiences.get(id)?.slug ?? id);
}

/** What a definition may refer to. */
export function ruleScopeOf(context: Pick<Context, 'catalog' | 'fieldOf' | 'limits'>): RuleScope {
  const { catalog, fieldOf, limits } = context;

  return {
    resolveAudience(idOrSlug) {
      const audience = find(catalog, 'audiences', idOrSlug);
      return isActive(audience) ? audience?.id : undefined;
    },
    fieldOf,
    limits,
    timeZone: catalog.settings.timeZone,
  };
}
