import { BUILT_IN_GROUPS } from '../audience/group.ts';
import { MANAGED_AUDIENCES } from '../audience/managed.ts';
import { SYSTEM_ACTOR } from '../key/key.ts';
import { ACCOUNT_PRIORITY } from '../prioritization/prioritization.ts';
import { DEFAULT_SETTINGS } from '../settings/settings.ts';
import type { Catalog } from './catalog.ts';
import { firstStamps } from './entity.ts';

function builtIn<T extends { slug: string }>(objects: readonly T[]) {
  const recorded = { at: 0, actor: SYSTEM_ACTOR };
  return new Map(
    objects.map((fields) => [fields.slug, { ...firstStamps(fields.slug, recorded), ...fields }]),
  );
}

/** The catalog of an empty log. */
export const INITIAL_CATALOG: Catalog = {
  campaigns: new Map(),
  stages: new Map(),
  experiences: new Map(),
  approvals: new Map(),
  audiences: builtIn(MANAGED_AUDIENCES),
  audienceGroups: builtIn(BUILT_IN_GROUPS),
  prioritizations: builtIn([
    { slug: ACCOUNT_PRIORITY, name: 'Account priority', parentId: null, entries: [] },
  ]),
  templates: new Map(),
  keys: new Map(),
  computedFields: new Map(),
  connections: new Map(),
  couponPools: new Map(),
  reports: new Map(),
  exports: new Map(),
  broadcasts: new Map(),
  journeys: new Map(),
  mailParts: new Map(),
  productFeeds: new Map(),
  sources: new Map(),
  warehouseExports: new Map(),
  topics: new Map(),
  settings: DEFAULT_SETTINGS,
};
