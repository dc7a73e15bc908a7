import { changes, creates, deletes, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { ExportEvent } from './export.ts';

export const EXPORT_EVOLVERS: Evolvers<ExportEvent> = {
  ExportCreated: creates('exports', (data) => ({
    optOutChannel: null,
    topicId: null,
    ...data,
    isPaused: false,
    generation: 0,
    resyncGeneration: 0,
  })),
  ExportUpdated: updates('exports'),
  ExportPaused: changes('exports', () => ({ isPaused: true })),
  ExportResumed: changes('exports', () => ({ isPaused: false })),
  ExportResyncRequested: changes('exports', (_data, _recorded, { generation }) => ({
    generation: generation + 1,
    resyncGeneration: generation + 1,
  })),
  ExportRetryRequested: changes('exports', (_data, _recorded, { generation }) => ({
    generation: generation + 1,
  })),
  ExportDeleted: deletes('exports'),
  ExportRestored: changes('exports', ({ slug }) => ({ slug, deletedAt: null })),
};
