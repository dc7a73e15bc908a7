import { deepMerge, type JsonObject } from '../common/json.ts';

export const CHANNELS = ['web', 'email', 'sms', 'push', 'ads', 'webhook'] as const;
export type Channel = (typeof CHANNELS)[number];

/** The caller shows it, Baton sends each message, or Baton keeps a remote list in step. */
export const MODES = ['show', 'send', 'sync'] as const;
export type Mode = (typeof MODES)[number];

export const TACTICS = [
  'CAPTURE_LEADS',
  'PRESENT_MESSAGE',
  'TARGET_URL',
  'RECOMMEND_CONTENT',
  'SITE_GATE',
] as const;
export type Tactic = (typeof TACTICS)[number];

/** How an experience is delivered. */
export interface Vehicle {
  /** The provider's slug. */
  readonly providerId: string;
  readonly connectionId: string | null;
  readonly providerChannel: string | null;
  readonly channel: Channel;
  readonly mode: Mode;
  readonly tactic: Tactic;
  readonly aggression: number;
  readonly externalId: string | null;
  readonly detail: JsonObject | null;
  readonly detailOverride: JsonObject | null;
}

export function effectiveDetail({ detail, detailOverride }: Vehicle): JsonObject {
  return deepMerge(detail ?? {}, detailOverride ?? {});
}
