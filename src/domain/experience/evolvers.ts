import type { Fields } from '../catalog/entity.ts';
import { changes, creates, type Evolvers, updates } from '../catalog/evolvers.ts';
import type { Experience, ExperienceEvent } from './experience.ts';

const SETTLED = { detachedAt: null, formerStageId: null };

const DRAFT = {
  ...SETTLED,
  recipients: 'BOTH',
  variantSet: null,
  publishedAt: null,
  firstPublishedAt: null,
} satisfies Partial<Fields<Experience>>;

export const EXPERIENCE_EVOLVERS: Evolvers<ExperienceEvent> = {
  ExperienceCreated: creates('experiences', ({ origin = 'AUDIENCE', topicId = null, ...data }) => ({
    ...data,
    topicId,
    ...DRAFT,
    origin,
    status: origin === 'AUDIENCE' ? ('DRAFT' as const) : ('ON_DEMAND' as const),
  })),
  ExperienceUpdated: updates('experiences'),
  ExperienceMoved: changes('experiences', (data) => ({ ...data, ...SETTLED })),
  ExperienceReordered: updates('experiences'),
  ExperienceDetached: changes('experiences', (data, { at }) => ({
    ...data,
    stageId: null,
    detachedAt: at,
  })),
  Published: changes('experiences', (data, { at }, { firstPublishedAt }) => ({
    ...data,
    status: 'PUBLISHED' as const,
    publishedAt: at,
    firstPublishedAt: firstPublishedAt ?? at,
    ...SETTLED,
  })),
  Unpublished: changes('experiences', () => ({ status: 'UNPUBLISHED' as const })),
  ExperienceDeleted: changes('experiences', (data, { at }) => ({ ...data, deletedAt: at })),
  ExperienceRestored: changes('experiences', ({ slug }) => ({ slug, deletedAt: null })),
};
