import { type Command, type Context, inSequence } from '../catalog/context.ts';
import { isLive } from '../catalog/entity.ts';
import { getAny } from '../catalog/lookup.ts';
import { restoredSlug } from '../catalog/naming.ts';
import { badInput } from '../common/refusal.ts';
import { audiencesIn, fieldsIn, sendersIn } from '../rules/walk.ts';
import { type Audience, isGenerated } from './audience.ts';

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

    checkFieldsAreThere(context, audience, field);

    const slug = restoredSlug(catalog, 'audiences', audience);
    return inSequence([
      () => [{ type: 'AudienceRestored', subject: audience.id, data: { slug } }],
      ...audiencesIn(audience.rule).map((included) => restoreAudience(included, field)),
    ])(context);
  };
}

/** Without its field, a rule such as `NOT visits > 0` would hold for everyone. */
export function checkFieldsAreThere(
  { catalog, fieldOf }: Context,
  audience: Audience,
  field: string,
): void {
  for (const { kind, id } of sendersIn(audience.rule)) {
    const sender = getAny(catalog, kind, id, field);
    if (isLive(sender)) continue;
    const message = `"${audience.name}" asks about "${sender.name}", which was deleted. Restore that first.`;
    throw badInput(field, message);
  }

  const missing = fieldsIn(audience.rule).filter((name) => !fieldOf(name));
  const gone = [...catalog.computedFields.values()].find(
    (each) => !isLive(each) && missing.includes(each.slug),
  );
  if (!gone) return;

  throw badInput(
    field,
    `"${audience.name}" uses the computed field "${gone.name}", which was deleted. ` +
      `Make one with the slug "${gone.slug}" first.`,
  );
}

export function restoreAudiences(ids: readonly string[]): Command {
  return inSequence(ids.map((id) => restoreAudience(id, 'ids')));
}
