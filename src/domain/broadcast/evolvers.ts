import { changes, creates, deletes, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { BroadcastEvent } from './broadcast.ts';

const activates = changes('broadcasts', (_data, { at }) => ({
  state: 'ACTIVE' as const,
  activeSince: at,
  selfPause: null,
}));

export const BROADCAST_EVOLVERS: Evolvers<BroadcastEvent> = {
  BroadcastCreated: creates('broadcasts', ({ topicId = null, ...data }) => ({
    ...data,
    topicId,
    state: 'DRAFT' as const,
    activeSince: null,
    selfPause: null,
    endedAt: null,
  })),
  BroadcastUpdated: updates('broadcasts'),
  BroadcastStarted: activates,
  BroadcastPaused: changes('broadcasts', ({ selfPause = null }) => ({
    state: 'PAUSED' as const,
    selfPause,
  })),
  BroadcastResumed: activates,
  BroadcastCancelled: changes('broadcasts', () => ({ state: 'CANCELLED' as const })),
  BroadcastEnded: changes('broadcasts', (_data, { at }) => ({ endedAt: at })),
  BroadcastDeleted: deletes('broadcasts'),
  BroadcastRestored: changes('broadcasts', ({ slug }) => ({ slug, deletedAt: null })),
};
