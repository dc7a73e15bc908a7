import { EXPIRY } from '../audiences/expiry.ts';
import { MEMBERSHIP } from '../audiences/membership-reactor.ts';
import { SIZES } from '../audiences/sizes.ts';
import { THRESHOLDS } from '../audiences/thresholds.ts';
import { UNDOS } from '../collection/undo-import.ts';
import { CONFIRMATIONS } from '../consent/ask-to-confirm.ts';
import { CONVERSIONS } from '../decisions/conversions.ts';
import { SYNC_HOLDOUTS } from '../decisions/sync-holdouts.ts';
import { BROADCAST_GUARD } from '../deliverability/guard.ts';
import { EXPORT_BACKLOGS } from '../exports/backlogs.ts';
import { PRODUCT_NEWS } from '../journeys/product-news.ts';
import { JOURNEYS } from '../journeys/reactor.ts';
import { SALES } from '../products/sales-reactor.ts';
import { BACKFILL } from '../profiles/computed-fields.ts';
import { ERASURES } from '../profiles/erasure.ts';
import { EVENT_TABLE } from '../reports/upkeep.ts';
import { REVIEWS } from '../triggers/review-list.ts';

/** When several are due together on a test's clock, they run in this order. */
export const REACTORS = [
  MEMBERSHIP,
  EXPIRY,
  BACKFILL,
  SALES,
  THRESHOLDS,
  EVENT_TABLE,
  SIZES,
  ERASURES,
  UNDOS,
  CONVERSIONS,
  SYNC_HOLDOUTS,
  BROADCAST_GUARD,
  EXPORT_BACKLOGS,
  CONFIRMATIONS,
  REVIEWS,
  PRODUCT_NEWS,
  JOURNEYS,
];
