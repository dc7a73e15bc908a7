import type { Fact } from '../catalog/entity.ts';
import type { Evolvers } from '../catalog/evolvers.ts';
import type { Cap } from '../experience/cap.ts';
import type { Channel } from '../experience/vehicle.ts';
import type { QuietHours } from '../send/quiet-hours.ts';

export interface ChannelCap extends Cap {
  readonly channel: Channel;
}

interface Preferences {
  /** The zone of times that name none. */
  readonly timeZone: string;
  /** The channels on which a person has to have granted consent. */
  readonly optInChannels: readonly Channel[];
  /** The profile fields that a WRITE key may read. */
  readonly publicFields: readonly string[];
  /** Caps across all experiences of a channel. A channel may have several. */
  readonly channelCaps: readonly ChannelCap[];
  /** When no mail or notification leaves, in each person's own zone. */
  readonly quietHours: QuietHours | null;
}

export interface Settings extends Preferences {
  readonly id: 'settings';
  readonly version: number;
}

export const DEFAULT_SETTINGS: Settings = {
  id: 'settings',
  version: 1,
  timeZone: 'UTC',
  optInChannels: [],
  publicFields: [],
  channelCaps: [],
  quietHours: null,
};

export type SettingsEvent = Fact<'SettingsUpdated', Partial<Preferences>>;

export const SETTINGS_EVOLVERS: Evolvers<SettingsEvent> = {
  SettingsUpdated: (catalog, { data }) => ({
    ...catalog,
    settings: { ...catalog.settings, ...data, version: catalog.settings.version + 1 },
  }),
};
