import type { OriginRules } from '../message/origin.ts';
import { broadcastOf } from './variants.ts';

export const CANCELLED = { code: 'CANCELLED', reason: 'The broadcast was cancelled.' } as const;

/** Whoever was in the audience at the start gets it, even if they have left since. */
export const BROADCAST_RULES: OriginRules = {
  reasonToSkip(send, { catalog }) {
    const broadcast = broadcastOf(catalog, send.experienceId);
    const isWanted = broadcast?.deletedAt === null && broadcast.state !== 'CANCELLED';
    return isWanted ? undefined : CANCELLED;
  },

  pauseOf: (catalog, { id }) =>
    broadcastOf(catalog, id)?.state === 'PAUSED' ? 'The broadcast is paused.' : undefined,

  resumedAt: (catalog, send) => broadcastOf(catalog, send.experienceId)?.activeSince ?? undefined,
};
