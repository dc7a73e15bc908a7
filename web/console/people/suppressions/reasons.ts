import type { Schema } from '../../api/graphql.ts';

export type Reason = Schema<'SuppressionReason'>;

export const REASON_NAMES: Readonly<Record<Reason, string>> = {
  UNSUBSCRIBED: 'Unsubscribed',
  COMPLAINT: 'Spam complaint',
  HARD_BOUNCE: 'Hard bounce',
  SOFT_BOUNCES: 'Repeated soft bounces',
  IMPORTED: 'Imported',
  MANUAL: 'Added by hand',
  STOP: 'Replied STOP',
};
