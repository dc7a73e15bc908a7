import type { Fact } from '../catalog/entity.ts';
import type { CurrencySettings } from '../common/currency.ts';
import type { Instant } from '../common/time.ts';
import { type BroadcastGuard, DEFAULT_GUARD } from '../deliverability/guard.ts';
import type { Cap } from '../experience/cap.ts';
import type { Channel } from '../experience/vehicle.ts';
import { type Brand, DEFAULT_BRAND } from '../mail/brand.ts';
import type { QuietHours } from '../message/quiet-hours.ts';

export const REVENUE_WINDOW_DAYS_MAX = 90;

export interface ChannelCap extends Cap {
  readonly channel: Channel;
}

/** The settings that profiles' values are read by. */
export interface Account extends CurrencySettings {
  /** The zone of times that name none. */
  readonly timeZone: string;
}

/** What an admin has written for the preference page in one language. */
export interface PageLanguage {
  readonly language: string;
  readonly texts: Readonly<Record<string, string>>;
}

interface Preferences extends Account {
  /** The channels on which a person has to have granted consent. */
  readonly optInChannels: readonly Channel[];
  /** The profile fields that a WRITE key may read. */
  readonly publicFields: readonly string[];
  /** Caps across all experiences of a channel. A channel may have several. */
  readonly channelCaps: readonly ChannelCap[];
  /** When no mail or notification leaves, in each person's own zone. */
  readonly quietHours: QuietHours | null;
  readonly broadcastGuard: BroadcastGuard;
  /** The hosts that unproven links may lead to. With none, they are worked out. */
  readonly sites: readonly string[];
  /** For how long after a click or a delivery a message is credited with an order. */
  readonly revenueWindowDays: number;
  readonly brand: Brand;
  readonly pageLanguages: readonly PageLanguage[];
}

/** The restore that wrote this log. */
export interface Restore {
  readonly id: string;
  /** Absent if sending went on at once. */
  readonly pausedAt?: Instant;
}

interface Resumption {
  readonly resumedRestoreId?: string;
  /** What fell due up to then may have gone out before the restore, and is skipped. */
  readonly overdueCutoffAt?: Instant;
}

export interface Settings extends Preferences, Resumption {
  readonly id: 'settings';
  readonly version: number;
  /** The generated identity secret is derived from it, and from a key that is not in the clear. */
  readonly identitySalt: string;
}

export const DEFAULT_SETTINGS: Settings = {
  id: 'settings',
  version: 1,
  timeZone: 'UTC',
  currency: null,
  exchangeRates: [],
  optInChannels: [],
  publicFields: [],
  channelCaps: [],
  quietHours: null,
  broadcastGuard: DEFAULT_GUARD,
  sites: [],
  revenueWindowDays: 5,
  brand: DEFAULT_BRAND,
  pageLanguages: [],
  identitySalt: '',
};

export type SettingsEvent =
  | Fact<'SettingsUpdated', Partial<Preferences>>
  | Fact<'SendingResumed', Resumption>
  | Fact<'IdentitySecretRotated', Pick<Settings, 'identitySalt'>>;
