import type { ProviderTraits } from '../domain/catalog/context.ts';
import { providerOf } from './registry.ts';
import { checkExportSettings } from './settings.ts';

/** What a command may know of a provider. */
export function traitsOf(slug: string): ProviderTraits | undefined {
  const provider = providerOf(slug);
  if (!provider?.sync) return provider;

  return {
    ...provider,
    checkExportSettings: (input, field) => checkExportSettings(provider, input, field),
    targetKey: provider.sync.targetKey,
    mappedNames: provider.sync.mappedNames,
  };
}
