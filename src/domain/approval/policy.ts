import type { Catalog } from '../catalog/catalog.ts';
import type { Policy } from '../catalog/context.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { allLive, find } from '../catalog/lookup.ts';
import type { Approval } from './approval.ts';

const SETTLING = [
  'Published',
  'BroadcastStarted',
  'BroadcastResumed',
  'BroadcastCancelled',
  'JourneyPublished',
];

export function waitingIn(catalog: Catalog): Approval[] {
  return allLive(catalog, 'approvals').filter(({ status }) => status === 'WAITING');
}

export const closing = ({ id }: Approval): ConfigEvent => ({
  type: 'ApprovalClosed',
  subject: id,
  data: {},
});

/** A request no longer waits once its subject has been dealt with another way. */
export const closeApprovals: Policy = ({ catalog }, events) => {
  const settled = events
    .filter(({ type }) => SETTLING.includes(type))
    .map(({ subject }) => subject);
  return waitingIn(catalog)
    .filter(
      ({ subjectKind, subjectId }) =>
        settled.includes(subjectId) || !find(catalog, subjectKind, subjectId),
    )
    .map(closing);
};
