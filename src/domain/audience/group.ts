import type { Entity, Fact, Fields } from '../catalog/entity.ts';

/** A folder of audiences. Each audience lists its custom groups, and rules fill the built-in ones. */
export interface AudienceGroup extends Entity {
  readonly description: string | null;
  readonly builtIn: boolean;
}

type Editable = Pick<AudienceGroup, 'name' | 'slug' | 'description'>;

export type AudienceGroupEvent =
  | Fact<'AudienceGroupCreated', Editable>
  | Fact<'AudienceGroupUpdated', Partial<Editable>>
  | Fact<'AudienceGroupDeleted'>;

const BUILT_IN = {
  all: ['All', 'Every audience.'],
  interest: ['Interest audiences', 'Those with a rule on affinities.'],
  lookalike: ['Lookalike audiences', 'Those that a model chose.'],
  mine: ['My audiences', 'Those that your key made, or edited in the last 30 days.'],
  recently_created: ['Recently created', 'Those made in the last 7 days.'],
  recently_updated: ['Recently updated', 'Those whose definition changed in the last 7 days.'],
  unused: ['Unused', 'Those that no export, campaign, experience or other audience uses.'],
} as const;

export type BuiltInGroupId = keyof typeof BUILT_IN;

/** Each one's id is its slug. */
export const BUILT_IN_GROUPS: readonly Fields<AudienceGroup>[] = Object.entries(BUILT_IN).map(
  ([slug, [name, description]]) => ({ slug, name, description, builtIn: true }),
);
