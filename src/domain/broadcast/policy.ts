import type { Policy } from '../catalog/context.ts';
import { broadcastOf } from './variants.ts';

/**
 * A broadcast's version stands for its variants too, however they are changed. So two editors do not
 * overwrite each other, and what was reviewed at a version is what a start sends.
 */
export const versionBroadcasts: Policy = ({ catalog }, events) => {
  const subjects = new Set(events.map(({ subject }) => subject));
  const owners = new Set([...subjects].flatMap((id) => broadcastOf(catalog, id)?.id ?? []));
  return [...owners]
    .filter((id) => !subjects.has(id))
    .map((subject) => ({ type: 'BroadcastUpdated', subject, data: {} }));
};
