import type { Command } from '../catalog/context.ts';
import {
  distinctTexts,
  expectVersion,
  integerBetween,
  numberBetween,
  oneOf,
  type Patch,
  patched,
  updateEvents,
} from '../catalog/input.ts';
import { CURRENCIES, currencyCode, type ExchangeRate } from '../common/currency.ts';
import { badInput, within } from '../common/refusal.ts';
import { isTimeZone } from '../common/time.ts';
import { type BroadcastGuard, patchedGuard } from '../deliverability/guard.ts';
import { type CapInput, validCap } from '../experience/cap.ts';
import { CHANNELS, type Channel } from '../experience/vehicle.ts';
import { type Brand, patchedBrand } from '../mail/brand.ts';
import { type QuietHours, validQuietHours } from '../message/quiet-hours.ts';
import {
  type ChannelCap,
  DEFAULT_SETTINGS,
  REVENUE_WINDOW_DAYS_MAX,
  type Restore,
} from './settings.ts';
import { validSites } from './sites.ts';

const RATE = { min: 1e-9, max: 1e9 };

type ChannelCapInput = CapInput & { readonly channel: string };

/** `null` puts a setting back to its default. */
export type SettingsPatch = Patch<{
  timeZone: string;
  currency: string;
  exchangeRates: readonly ExchangeRate[];
  optInChannels: readonly string[];
  publicFields: readonly string[];
  channelCaps: readonly ChannelCapInput[];
  quietHours: QuietHours;
  broadcastGuard: Patch<BroadcastGuard>;
  sites: readonly string[];
  revenueWindowDays: number;
  brand: Patch<Brand>;
}>;

export function updateSettings(input: SettingsPatch, expectedVersion?: number | null): Command {
  return ({ catalog: { settings }, limits }) => {
    expectVersion({ name: 'Settings', version: settings.version }, expectedVersion);

    const currency = patched(settings.currency, input.currency, validCurrency);
    // The old rates are prices in the old currency.
    const keptRates = currency === settings.currency ? settings.exchangeRates : [];

    return updateEvents('SettingsUpdated', settings, {
      currency,
      exchangeRates: patched(keptRates, input.exchangeRates, (rates) =>
        validRates(rates, currency),
      ),
      timeZone: patched(settings.timeZone, input.timeZone, validTimeZone),
      optInChannels: patched(settings.optInChannels, input.optInChannels, validChannels),
      publicFields: patched(settings.publicFields, input.publicFields, (fields) =>
        distinctTexts('publicFields', fields, limits.fields),
      ),
      channelCaps: patched(settings.channelCaps, input.channelCaps, validChannelCaps),
      quietHours: patched(settings.quietHours, input.quietHours, validQuietHours),
      broadcastGuard: patched(settings.broadcastGuard, input.broadcastGuard, (guard) =>
        within('broadcastGuard', () => patchedGuard(settings.broadcastGuard, guard)),
      ),
      sites: patched(settings.sites, input.sites, validSites),
      revenueWindowDays: patched(settings.revenueWindowDays, input.revenueWindowDays, validWindow),
      brand: patched(settings.brand, input.brand, (brand) =>
        within('brand', () => patchedBrand(settings.brand, brand)),
      ),
    });
  };
}

/** Gives the account this currency, unless it has one. */
export function adoptCurrency(currency: string): Command {
  return (context) =>
    context.catalog.settings.currency === null ? updateSettings({ currency })(context) : [];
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

function validWindow(days: number | null): number {
  if (days === null) return DEFAULT_SETTINGS.revenueWindowDays;
  return integerBetween('revenueWindowDays', days, 1, REVENUE_WINDOW_DAYS_MAX);
}

function validCurrency(text: string | null): string | null {
  if (text === null) return null;
  const code = currencyCode(text);
  if (code && CURRENCIES.includes(code)) return code;
  throw badInput('currency', `"${text}" is not the ISO 4217 code of a currency, such as EUR.`);
}

function validRates(
  rates: readonly ExchangeRate[] | null,
  own: string | null,
): readonly ExchangeRate[] {
  if (rates?.length && own === null) {
    throw badInput('currency', "Rates need the account's currency, which they are in.");
  }

  const codes = new Set([own]);
  return (rates ?? []).map(({ currency: text, rate }, index) => {
    const field = `exchangeRates.${index}`;
    const currency = currencyCode(text);
    if (!currency) throw badInput(`${field}.currency`, `"${text}" is not a code such as EUR.`);
    if (codes.has(currency)) {
      const why = currency === own ? "is the account's own currency" : 'has a rate already';
      throw badInput(`${field}.currency`, `${currency} ${why}.`);
    }
    codes.add(currency);
    return { currency, rate: numberBetween(`${field}.rate`, rate, RATE.min, RATE.max) };
  });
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
