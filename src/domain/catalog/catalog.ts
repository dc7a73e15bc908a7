import type { Approval } from '../approval/approval.ts';
import type { Audience } from '../audience/audience.ts';
import type { AudienceGroup } from '../audience/group.ts';
import type { Broadcast } from '../broadcast/broadcast.ts';
import type { Campaign } from '../campaign/campaign.ts';
import type { Connection } from '../connection/connection.ts';
import type { CouponPool } from '../coupon/pool.ts';
import type { Experience } from '../experience/experience.ts';
import type { Export } from '../export/export.ts';
import type { Journey } from '../journey/journey.ts';
import type { Key } from '../key/key.ts';
import type { MailPart } from '../mail/part.ts';
import type { Prioritization } from '../prioritization/prioritization.ts';
import type { ProductFeed } from '../product/feed/feed.ts';
import type { ComputedField } from '../profile/computed/computed-field.ts';
import type { Report } from '../saved-report/report.ts';
import type { Settings } from '../settings/settings.ts';
import type { Source } from '../source/source.ts';
import type { Stage } from '../stage/stage.ts';
import type { Template } from '../template/template.ts';
import type { Topic } from '../topic/topic.ts';
import type { WarehouseExport } from '../warehouse/warehouse-export.ts';

/** A new kind is added here, in `NOUNS`, `INITIAL_CATALOG`, `ConfigEvent` and `EVOLVERS`. */
export interface Entities {
  campaigns: Campaign;
  stages: Stage;
  experiences: Experience;
  approvals: Approval;
  audiences: Audience;
  audienceGroups: AudienceGroup;
  prioritizations: Prioritization;
  templates: Template;
  keys: Key;
  computedFields: ComputedField;
  connections: Connection;
  couponPools: CouponPool;
  exports: Export;
  broadcasts: Broadcast;
  journeys: Journey;
  mailParts: MailPart;
  productFeeds: ProductFeed;
  reports: Report;
  sources: Source;
  warehouseExports: WarehouseExport;
  topics: Topic;
}

export type Kind = keyof Entities;

export const NOUNS: Readonly<Record<Kind, string>> = {
  campaigns: 'campaign',
  stages: 'stage',
  experiences: 'experience',
  approvals: 'approval',
  audiences: 'audience',
  audienceGroups: 'audience group',
  prioritizations: 'prioritization',
  templates: 'template',
  keys: 'key',
  computedFields: 'computed field',
  connections: 'connection',
  couponPools: 'coupon pool',
  exports: 'export',
  broadcasts: 'broadcast',
  journeys: 'journey',
  mailParts: 'mail part',
  productFeeds: 'product feed',
  reports: 'report',
  sources: 'database source',
  warehouseExports: 'warehouse export',
  topics: 'topic',
};

export const KINDS = Object.keys(NOUNS) as readonly Kind[];

/** Objects by id, oldest first, the deleted ones included. */
export type Collections = { readonly [K in Kind]: ReadonlyMap<string, Entities[K]> };

/**
 * All configuration at one revision of the log. It is immutable: a change makes a new catalog
 * that shares every collection and object it did not touch.
 */
export type Catalog = Collections & { readonly settings: Settings };
