import type { Command } from '../catalog/context.ts';
import {
  distinctTexts,
  expectVersion,
  oneOf,
  type Patch,
  patched,
  updateEvents,
} from '../catalog/input.ts';
import { badInput } from '../common/refusal.ts';
import { isTimeZone } from '../common/time.ts';
import { type CapInput, validCap } from '../experience/cap.ts';
import { CHANNELS, type Channel } from '../experience/vehicle.ts';
import { type QuietHours, validQuietHours } from '../send/quiet-hours.ts';
import { type ChannelCap, DEFAULT_SETTINGS, type Restore } from './settings.ts';
import { validSites } from './sites.ts';

type ChannelCapInput = CapInput & { readonly channel: string };

/** `null` puts a setting back to its default. */
export type SettingsPatch = Patch<{
  timeZone: string;
  optInChannels: readonly string[];
  publicFields: readonly string[];
  channelCaps: readonly ChannelCapInput[];
  quietHours: QuietHours;
  sites: readonly string[];
}>;

export function updateSettings(input: SettingsPatch, expectedVersion?: number | null): Command {
  return ({ catalog: { settings }, limits }) => {
    expectVersion({ name: 'Settings', version: settings.version }, expectedVersion);

    return updateEvents('SettingsUpdated', settings, {
      timeZone: patched(settings.timeZone, input.timeZone, validTimeZone),
      optInChannels: patched(settings.optInChannels, input.optInChannels, validChannels),
      publicFields: patched(settings.publicFields, input.publicFields, (fields) =>
        distinctTexts('publicFields', fields, limits.fields),
      ),
      channelCaps: patched(settings.channelCaps, input.channelCaps, validChannelCaps),
      quietHours: patched(settings.quietHours, input.quietHours, validQuietHours),
      sites: patched(settings.sites, input.sites, validSites),
    });
  };
}

export const rotateIdentitySecret: Command = ({ catalog, newId }) => [
  { type: 'IdentitySecretRotated', subject: catalog.settings.id, data: { identitySalt: newId() } },
];

export function endRestorePause(restore: Restore | undefined, sendOverdue: boolean): Command {
  return ({ catalog: { settings } }) => {
    if (restore?.pausedAt === undefined || settings.resumedRestoreId === restore.id) return [];
    const cutoff = sendOverdue ? {} : { overdueCutoffAt: restore.pausedAt };
    const data = { resumedRestoreId: restore.id, ...cutoff };
    return [{ type: 'SendingResumed', subject: settings.id, data }];
  };
}

function validTimeZone(name: string | null): string {
  if (name === null) return DEFAULT_SETTINGS.timeZone;
  if (isTimeZone(name)) return name;
  throw badInput('timeZone', `"${name}" is not a time zone such as Europe/Oslo.`);
}

function validChannels(names: readonly string[] | null): readonly Channel[] {
  return [...new Set(names)].map((name) => oneOf('optInChannels', name, CHANNELS));
}

function validChannelCaps(caps: readonly ChannelCapInput[] | null): readonly ChannelCap[] {
  return (caps ?? []).map((cap, index) => ({
    channel: oneOf(`channelCaps.${index}.channel`, cap.channel, CHANNELS),
    ...validCap(`channelCaps.${index}`, cap),
  }));
}
