import type { Catalog } from '../catalog/catalog.ts';
import { type Command, inSequence } from '../catalog/context.ts';
import { setPageTexts, type TextInput } from '../consent/page-texts.ts';
import { DEFAULT_GUARD } from '../deliverability/guard.ts';
import { DEFAULT_BRAND } from '../mail/brand.ts';
import { type SettingsPatch, updateSettings } from '../settings/commands.ts';
import { pick } from './manifest.ts';

interface LanguageBody {
  readonly language: string;
  readonly texts: readonly TextInput[];
}

export type SettingsBody = SettingsPatch & { readonly pageTexts?: readonly LanguageBody[] | null };

export function describeSettings({ settings }: Catalog): SettingsBody {
  return {
    ...pick(settings, 'timeZone', 'currency', 'exchangeRates', 'optInChannels', 'publicFields'),
    ...pick(settings, 'channelCaps', 'quietHours', 'broadcastGuard', 'sites', 'brand'),
    revenueWindowDays: settings.revenueWindowDays,
    pageTexts: settings.pageLanguages.map(({ language, texts }) => ({
      language,
      texts: Object.entries(texts).map(([key, text]) => ({ key, text })),
    })),
  };
}

/** A currency that is left out stays, since the first order may have set it. */
export function declaredSettings(patch: SettingsBody, body: SettingsBody): Command {
  return updateSettings({
    ...patch,
    currency: patch.currency ?? undefined,
    exchangeRates: body.exchangeRates ?? null,
    brand: { ...DEFAULT_BRAND, ...body.brand },
    broadcastGuard: { ...DEFAULT_GUARD, ...body.broadcastGuard },
  });
}

/** Apart from the other settings, because its keys name topics. */
export function declaredPageTexts({ pageTexts }: SettingsBody): Command {
  return (context) => {
    const wanted = pageTexts ?? [];
    const isWanted = (tag: string) =>
      wanted.some(({ language }) => language.toLowerCase() === tag.toLowerCase());
    const dropped = context.catalog.settings.pageLanguages.filter(
      ({ language }) => !isWanted(language),
    );

    return inSequence([
      ...dropped.map(({ language }) => setPageTexts(language, [])),
      ...wanted.map(({ language, texts }) => setPageTexts(language, texts)),
    ])(context);
  };
}
