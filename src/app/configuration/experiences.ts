import { isLive } from '../../domain/catalog/entity.ts';
import { oneOf } from '../../domain/catalog/input.ts';
import type {
  Experience,
  ExperienceStatus,
  OriginKind,
} from '../../domain/experience/experience.ts';
import { PROVIDER_SLUGS } from '../../providers/registry.ts';

export interface ExperienceFilter {
  readonly includeDeleted?: boolean;
  readonly provider?: string | null;
  readonly orphan?: boolean | null;
  readonly status?: ExperienceStatus | null;
  readonly origin?: OriginKind | null;
}

/** A misspelt provider would otherwise look like an empty answer. */
export function checkProvider(field: string, slug: string | null | undefined): void {
  if (typeof slug === 'string') oneOf(field, slug, PROVIDER_SLUGS);
}

/** What a broadcast or a call sets off is in no stage either, and lacks none. */
const isOrphan = ({ stageId, origin }: Experience) => stageId === null && origin === 'AUDIENCE';

export function experienceFilter(filter: ExperienceFilter): (experience: Experience) => boolean {
  const { includeDeleted, provider, orphan, status, origin } = filter;
  checkProvider('provider', provider);

  return (experience) =>
    (includeDeleted || isLive(experience)) &&
    (provider == null || experience.vehicle.providerId === provider) &&
    (orphan == null || isOrphan(experience) === orphan) &&
    (origin == null || experience.origin === origin) &&
    (status == null || experience.status === status);
}
