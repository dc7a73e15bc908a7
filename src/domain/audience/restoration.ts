import { type Command, inSequence } from '../catalog/context.ts';
import { isLive } from '../catalog/entity.ts';
import { getAny } from '../catalog/lookup.ts';
import { restoredSlug } from '../catalog/naming.ts';
import { badInput } from '../common/refusal.ts';
import { audiencesIn } from '../rules/walk.ts';
import { isGenerated } from './audience.ts';

/** The deleted audiences that its rule names come back with it. What used it stays deleted. */
export function restoreAudience(id: string, field = 'id'): Command {
  return (context) => {
    const { catalog } = context;
    const audience = getAny(catalog, 'audiences', id, field);
    if (isLive(audience)) return [];
    if (isGenerated(audience)) {
      throw badInput(
        field,
        `The segment "${audience.name}" went with its campaign or experience. Restore that first.`,
      );
    }

    const slug = restoredSlug(catalog, 'audiences', audience);
    return inSequence([
      () => [{ type: 'AudienceRestored', subject: audience.id, data: { slug } }],
      ...audiencesIn(audience.rule).map((included) => restoreAudience(included, field)),
    ])(context);
  };
}

export function restoreAudiences(ids: readonly string[]): Command {
  return inSequence(ids.map((id) => restoreAudience(id, 'ids')));
}
