import type { Catalog } from '../catalog/catalog.ts';
import { isLive } from '../catalog/entity.ts';
import { ancestorsOf } from '../catalog/lookup.ts';
import type { Instant } from '../common/time.ts';
import { isInDates } from '../experience/candidates.ts';
import { isPublished } from '../experience/experience.ts';
import { segmentId } from '../segments/ids.ts';
import type { Export } from './export.ts';

export type ExportStatus = 'ACTIVE' | 'PAUSED' | 'SCHEDULED' | 'STOPPED' | 'DELETED';

export function exportStatus(catalog: Catalog, exported: Export, now: Instant): ExportStatus {
  if (!isLive(exported)) return 'DELETED';

  const experience = catalog.experiences.get(exported.experienceId ?? '');
  if (experience && !isPublished(experience)) return 'STOPPED';
  if (experience && !isInDates(experience, now)) {
    return now < (experience.startDate ?? now) ? 'SCHEDULED' : 'STOPPED';
  }
  return exported.isPaused ? 'PAUSED' : 'ACTIVE';
}

/** The holdout that a target list leaves out: that of the campaign whose segment it exports. */
export function holdoutIdOf(catalog: Catalog, { audienceId, purpose }: Export): string | undefined {
  const { ownerId, kind } = catalog.audiences.get(audienceId) ?? {};
  if (purpose !== 'TARGET' || !ownerId || kind === 'HOLDOUT') return undefined;

  const experience = catalog.experiences.get(ownerId);
  const stage = experience ? ancestorsOf(catalog, experience).stage : catalog.stages.get(ownerId);
  return segmentId(stage?.campaignId ?? ownerId, 'HOLDOUT');
}
