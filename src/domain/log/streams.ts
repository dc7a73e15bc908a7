/** The names of the log's streams. Only `activity-`, `delivery-` and `team` hold personal data. */

export const LOG_STREAM = 'log';
export const CONFIG_STREAM = 'config';
export const SIZES_STREAM = 'audience-sizes';
export const THRESHOLDS_STREAM = 'thresholds';
export const EDITS_STREAM = 'profile-edits';
export const TEAM_STREAM = 'team';
export const TEAM_RECORDS_STREAM = 'team-changes';
export const DOWNLOADS_STREAM = 'downloads';
export const PRODUCTS_STREAM = 'products';
export const PICTURES_STREAM = 'pictures';
export const SPLITS_STREAM = 'splits';
/** One stream for all erasures, so that a replay can read them first. */
export const ERASURES_STREAM = 'erasures';
export const RESTORES_STREAM = 'restores';
export const SKIPS_STREAM = 'skips';
export const UNTRUSTED_MAIL_STREAM = 'untrusted-mail';

const ACTIVITY = 'activity-';
const DELIVERY = 'delivery-';
const BROADCAST = 'broadcast-';
const JOBS = 'jobs-';

export const activityStream = (key: string) => ACTIVITY + key;
export const deliveryStream = (profileId: string) => DELIVERY + profileId;
export const broadcastStream = (broadcastId: string) => BROADCAST + broadcastId;
export const couponStream = (poolId: string) => `coupons-${poolId}`;
export const exportStream = (exportId: string) => `export-${exportId}`;
export const feedbackStream = (connectionId: string) => `feedback-${connectionId}`;
export const productFeedStream = (feedId: string) => `product-feed-${feedId}`;
export const sourceStream = (sourceId: string) => `source-${sourceId}`;
export const warehouseStream = (exportId: string) => `warehouse-${exportId}`;
export const importStream = (importId: string) => `import-${importId}`;
export const jobsStream = (lane: string) => JOBS + lane;
export const numberStream = (key: string) => `number-${key}`;
export const pictureStream = (uploadId: string) => `picture-${uploadId}`;

/** The identifier key that an activity stream is named after. */
export function activityKey(stream: string): string {
  return stream.slice(ACTIVITY.length);
}

/** The profile id that a delivery stream is named after. */
export function deliveryOwner(stream: string): string | undefined {
  return stream.startsWith(DELIVERY) ? stream.slice(DELIVERY.length) : undefined;
}

export function isPersonalStream(stream: string): boolean {
  return stream.startsWith(ACTIVITY) || stream.startsWith(DELIVERY);
}

export function isBroadcastStream(stream: string): boolean {
  return stream.startsWith(BROADCAST);
}

/** The connection, or kind of job, that a stream of job events is named after. */
export function laneOfStream(stream: string): string | undefined {
  return stream.startsWith(JOBS) ? stream.slice(JOBS.length) : undefined;
}
