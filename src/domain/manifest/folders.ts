import type { Catalog } from '../catalog/catalog.ts';
import { AUDIENCE_GROUPS, AUDIENCES, COMPUTED_FIELDS, LOOKALIKES } from './kinds/audiences.ts';
import { CAMPAIGNS, EXPERIENCES, STAGES } from './kinds/campaigns.ts';
import { SOURCES, WAREHOUSE_EXPORTS } from './kinds/data.ts';
import { CONNECTIONS, EXPORTS, PRODUCT_FEEDS } from './kinds/integrations.ts';
import { JOURNEYS } from './kinds/journeys.ts';
import { BROADCASTS, COUPON_POOLS, MAIL_PARTS, TOPICS, TRANSACTIONAL } from './kinds/messages.ts';
import { REPORTS } from './kinds/reports.ts';
import { TEMPLATES } from './kinds/templates.ts';
import { type Manifest, type ManifestKind, SETTINGS_PATH } from './manifest.ts';
import { describeSettings } from './settings.ts';
import { withSlugs } from './slugs.ts';

/** What others refer to comes first. A new folder also needs its input type, in `file-types.ts`. */
export const FOLDERS = {
  connections: CONNECTIONS,
  topics: TOPICS,
  'coupon-pools': COUPON_POOLS,
  'product-feeds': PRODUCT_FEEDS,
  sources: SOURCES,
  'warehouse-exports': WAREHOUSE_EXPORTS,
  'computed-fields': COMPUTED_FIELDS,
  'audience-groups': AUDIENCE_GROUPS,
  audiences: AUDIENCES,
  lookalikes: LOOKALIKES,
  'mail-parts': MAIL_PARTS,
  transactional: TRANSACTIONAL,
  broadcasts: BROADCASTS,
  journeys: JOURNEYS,
  campaigns: CAMPAIGNS,
  stages: STAGES,
  experiences: EXPERIENCES,
  exports: EXPORTS,
  templates: TEMPLATES,
  reports: REPORTS,
} satisfies Record<string, ManifestKind>;

export type Folder = keyof typeof FOLDERS;

/** The manifests that would make this catalog on an empty server. */
export function manifestsOf(catalog: Catalog): Manifest[] {
  const objects = Object.entries(FOLDERS).flatMap(([folder, kind]) =>
    kind.objectsIn(catalog).map((object) => ({
      folder,
      slug: object.slug,
      body: withSlugs(catalog, kind.describe(object, catalog)),
    })),
  );
  return [{ folder: SETTINGS_PATH, slug: '', body: describeSettings(catalog) }, ...objects];
}
