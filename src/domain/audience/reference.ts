import type { Catalog } from '../catalog/catalog.ts';
import type { Context } from '../catalog/context.ts';
import { find, get } from '../catalog/lookup.ts';
import { badInput } from '../common/refusal.ts';
import type { RuleScope } from '../rules/input.ts';
import { isActive } from './audience.ts';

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
