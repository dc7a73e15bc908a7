import { type Context, inSequence, type Policy } from '../catalog/context.ts';
import { isLive } from '../catalog/entity.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { allLive, find } from '../catalog/lookup.ts';
import { newNaming, restoredSlug } from '../catalog/naming.ts';
import { type Experience, isPublished } from '../experience/experience.ts';
import { effectiveDetail } from '../experience/vehicle.ts';
import { segmentId } from '../segments/ids.ts';
import { destinationOf, exportName, goesTo, validOptOutChannel } from './commands.ts';

/** Gives each published experience that syncs one export of its target, to where it now points. */
export const reconcileExports: Policy = (context, events) => {
  const touched = [...new Set(events.map(({ subject }) => subject))].flatMap(
    (id) => context.catalog.experiences.get(id) ?? [],
  );
  return inSequence(touched.map((experience) => (next) => reconcile(experience, next)))(context);
};

function reconcile(experience: Experience, context: Context): ConfigEvent[] {
  const { catalog } = context;
  const { id, vehicle } = experience;
  const current = allLive(catalog, 'exports').find(({ experienceId }) => experienceId === id);
  const deletion: ConfigEvent[] = current
    ? [{ type: 'ExportDeleted', subject: current.id, data: {} }]
    : [];

  if (!isLive(experience) || vehicle.mode !== 'sync') return deletion;
  const connection = find(catalog, 'connections', vehicle.connectionId ?? '');
  if (!isPublished(experience) || !connection) return [];

  // An earlier export to the same list knows who is on it, so it is taken up again.
  const destination = destinationOf(
    context,
    connection,
    effectiveDetail(vehicle),
    'vehicle.detail',
  );
  const known = [...catalog.exports.values()].find(
    (each) => each.experienceId === id && goesTo(each, destination),
  );
  if (known && isLive(known)) return [];
  if (known) {
    const data = { slug: restoredSlug(catalog, 'exports', known) };
    return [...deletion, { type: 'ExportRestored', subject: known.id, data }];
  }

  const data = {
    ...newNaming(catalog, 'exports', { name: exportName(experience, connection) }),
    ...destination,
    audienceId: segmentId(id, 'TARGET'),
    purpose: 'TARGET' as const,
    optOutChannel: validOptOutChannel({ ...destination, purpose: 'TARGET' }),
    mapping: current?.connectionId === connection.id ? current.mapping : [],
    experienceId: id,
  };
  return [...deletion, { type: 'ExportCreated', subject: context.newId(), data }];
}
