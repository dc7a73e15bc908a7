// Two exports that share a remote list remove each other's members.
import type { Context, Invariant } from '../catalog/context.ts';
import { allLive, find, getAny } from '../catalog/lookup.ts';
import { conflict } from '../common/refusal.ts';
import type { Export } from './export.ts';

export function listIsTaken({ name, slug }: Export): string {
  return `"${name}" already exports to the same list (the export ${slug}). Use another list, or delete that export.`;
}

/** Only an export that has just been made or restored is refused. */
export const checkListsAreOwn: Invariant = (context, before) => {
  if (context.catalog.exports === before.exports) return;
  const live = allLive(context.catalog, 'exports');

  for (const added of live.filter(({ id }) => !find(before, 'exports', id))) {
    const key = keyOf(context, added);
    const other = live.find(
      (each) =>
        each !== added && each.connectionId === added.connectionId && keyOf(context, each) === key,
    );
    if (other) throw conflict(listIsTaken(other));
  }
};

function keyOf({ catalog, providerOf }: Context, exported: Export): string {
  const { id, audienceId, connectionId, purpose, settings } = exported;
  const { providerId } = getAny(catalog, 'connections', connectionId);
  const audience = getAny(catalog, 'audiences', audienceId);
  return providerOf(providerId)?.targetKey?.({ audience, purpose, settings }) ?? id;
}
