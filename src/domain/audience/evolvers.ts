import { changes, creates, deletes, type Evolvers, updates, upserts } from '../catalog/evolvers.ts';
import { AUDIENCE_DEFAULTS, type AudienceEvent } from './audience.ts';
import type { AudienceGroupEvent } from './group.ts';

export const AUDIENCE_EVOLVERS: Evolvers<AudienceEvent> = {
  AudienceCreated: creates('audiences', (data) => ({ ...AUDIENCE_DEFAULTS, ...data })),
  // A new expiry date, or none, starts afresh.
  AudienceUpdated: changes('audiences', (data) =>
    'expiresAt' in data ? { ...data, expiredAt: null, expiryBlockedBy: null } : data,
  ),
  AudienceDeleted: deletes('audiences'),
  AudienceRestored: changes('audiences', ({ slug }) => ({ slug, deletedAt: null })),
  AudienceExpired: changes('audiences', (_data, { at }) => ({
    expiredAt: at,
    expiryBlockedBy: null,
  })),
  AudienceExpiryBlocked: changes('audiences', (data) => ({ expiryBlockedBy: data.dependents })),
  SegmentGenerated: upserts(
    'audiences',
    creates('audiences', (data) => ({ ...AUDIENCE_DEFAULTS, ...data })),
    changes('audiences', (data) => ({ ...data, deletedAt: null })),
  ),
};

export const AUDIENCE_GROUP_EVOLVERS: Evolvers<AudienceGroupEvent> = {
  AudienceGroupCreated: creates('audienceGroups', (data) => ({ ...data, builtIn: false })),
  AudienceGroupUpdated: updates('audienceGroups'),
  AudienceGroupDeleted: deletes('audienceGroups'),
};
