import { APPROVAL_EVOLVERS } from '../approval/evolvers.ts';
import { AUDIENCE_EVOLVERS, AUDIENCE_GROUP_EVOLVERS } from '../audience/evolvers.ts';
import { LOOKALIKE_EVOLVERS } from '../audience/lookalike/evolvers.ts';
import { BROADCAST_EVOLVERS } from '../broadcast/evolvers.ts';
import { CAMPAIGN_EVOLVERS } from '../campaign/evolvers.ts';
import { CONNECTION_EVOLVERS } from '../connection/evolvers.ts';
import { COUPON_POOL_EVOLVERS } from '../coupon/evolvers.ts';
import { EXPERIENCE_EVOLVERS } from '../experience/evolvers.ts';
import { EXPORT_EVOLVERS } from '../export/evolvers.ts';
import { JOURNEY_EVOLVERS } from '../journey/evolvers.ts';
import { KEY_EVOLVERS } from '../key/evolvers.ts';
import { MAIL_PART_EVOLVERS } from '../mail/evolvers.ts';
import { PRIORITIZATION_EVOLVERS } from '../prioritization/evolvers.ts';
import { PRODUCT_FEED_EVOLVERS } from '../product/feed/evolvers.ts';
import { COMPUTED_FIELD_EVOLVERS } from '../profile/computed/evolvers.ts';
import { REPORT_EVOLVERS } from '../saved-report/evolvers.ts';
import { SETTINGS_EVOLVERS } from '../settings/evolvers.ts';
import { SOURCE_EVOLVERS } from '../source/evolvers.ts';
import { STAGE_EVOLVERS } from '../stage/evolvers.ts';
import { TEMPLATE_EVOLVERS } from '../template/evolvers.ts';
import { TOPIC_EVOLVERS } from '../topic/evolvers.ts';
import { WAREHOUSE_EXPORT_EVOLVERS } from '../warehouse/evolvers.ts';
import type { Catalog } from './catalog.ts';
import type { Recorded } from './entity.ts';
import type { ConfigEvent } from './events.ts';
import type { Evolver, Evolvers } from './evolvers.ts';

const EVOLVERS: Evolvers<ConfigEvent> = {
  ...APPROVAL_EVOLVERS,
  ...AUDIENCE_EVOLVERS,
  ...AUDIENCE_GROUP_EVOLVERS,
  ...BROADCAST_EVOLVERS,
  ...CAMPAIGN_EVOLVERS,
  ...COMPUTED_FIELD_EVOLVERS,
  ...CONNECTION_EVOLVERS,
  ...COUPON_POOL_EVOLVERS,
  ...REPORT_EVOLVERS,
  ...EXPERIENCE_EVOLVERS,
  ...EXPORT_EVOLVERS,
  ...JOURNEY_EVOLVERS,
  ...KEY_EVOLVERS,
  ...LOOKALIKE_EVOLVERS,
  ...MAIL_PART_EVOLVERS,
  ...PRIORITIZATION_EVOLVERS,
  ...PRODUCT_FEED_EVOLVERS,
  ...SOURCE_EVOLVERS,
  ...WAREHOUSE_EXPORT_EVOLVERS,
  ...SETTINGS_EVOLVERS,
  ...STAGE_EVOLVERS,
  ...TEMPLATE_EVOLVERS,
  ...TOPIC_EVOLVERS,
};

export const CONFIG_EVENT_TYPES = Object.keys(EVOLVERS);

export function evolveCatalog(catalog: Catalog, event: ConfigEvent, recorded: Recorded): Catalog {
  // The table's type pairs each event with its evolver; TypeScript loses that on a look-up.
  const evolver = EVOLVERS[event.type] as Evolver<ConfigEvent['data']> | undefined;
  if (!evolver) throw new Error(`The log holds an event of the unknown type ${event.type}.`);

  return evolver(catalog, event, recorded);
}
