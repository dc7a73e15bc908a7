import type { Catalog } from '../catalog/catalog.ts';
import type { Recorded } from '../catalog/entity.ts';
import { dependentsOf } from '../catalog/references.ts';
import { DAY_MS, type Instant } from '../common/time.ts';
import { fieldsIn } from '../rules/walk.ts';
import type { Audience } from './audience.ts';
import type { AudienceGroup, BuiltInGroupId } from './group.ts';

const RECENT_MS = 7 * DAY_MS;
const MINE_MS = 30 * DAY_MS;

/** A change to an audience after its creation. */
export interface Edit extends Recorded {
  readonly changedRule: boolean;
}

/** Who is looking, and when. */
export interface Viewpoint {
  readonly catalog: Catalog;
  readonly now: Instant;
  readonly actor: string;
  /** Oldest first. */
  editsOf(audience: Audience): readonly Edit[];
}

const BUILT_IN_RULES: Record<BuiltInGroupId, (audience: Audience, view: Viewpoint) => boolean> = {
  all: () => true,
  interest: ({ kind, rule }) => kind !== 'LOOKALIKE' && fieldsIn(rule).includes('affinities'),
  lookalike: ({ kind }) => kind === 'LOOKALIKE',
  mine: (audience, { actor, now, editsOf }) =>
    audience.createdBy === actor ||
    editsOf(audience).some((edit) => edit.actor === actor && edit.at >= now - MINE_MS),
  recently_created: ({ createdAt }, { now }) => createdAt >= now - RECENT_MS,
  recently_updated: (audience, { now, editsOf }) =>
    editsOf(audience).some(({ changedRule, at }) => changedRule && at >= now - RECENT_MS),
  unused: ({ id }, { catalog }) => dependentsOf(catalog, id).length === 0,
};

export function isInGroup(audience: Audience, group: AudienceGroup, view: Viewpoint): boolean {
  if (!group.builtIn) return audience.groupIds.includes(group.id);
  return BUILT_IN_RULES[group.id as BuiltInGroupId](audience, view);
}
