import { changes, creates, type Evolvers, updates } from '../catalog/evolvers.ts';
import { type JourneyEvent, nextVersionOf } from './journey.ts';

export const JOURNEY_EVOLVERS: Evolvers<JourneyEvent> = {
  JourneyCreated: creates('journeys', (data) => ({
    ...data,
    status: 'DRAFT' as const,
    published: null,
    messages: [],
    resumedAt: null,
    stoppedVersion: 0,
  })),
  JourneyUpdated: updates('journeys'),
  JourneyPublished: changes('journeys', ({ messages }, _recorded, journey) => ({
    status: journey.status === 'PAUSED' ? ('PAUSED' as const) : ('LIVE' as const),
    published: nextVersionOf(journey),
    messages,
  })),
  JourneyPaused: changes('journeys', () => ({ status: 'PAUSED' as const })),
  JourneyResumed: changes('journeys', (_data, { at }) => ({
    status: 'LIVE' as const,
    resumedAt: at,
  })),
  JourneyStopped: changes('journeys', (_data, _recorded, { published }) => ({
    status: 'STOPPED' as const,
    stoppedVersion: published?.number ?? 0,
  })),
  JourneyDeleted: changes('journeys', (kept, { at }) => ({ ...kept, deletedAt: at })),
  JourneyRestored: changes('journeys', ({ slug }) => ({ slug, deletedAt: null })),
};
