// A file's secrets arrive as values, are sealed here, and never go back out.

import { find } from '../../domain/catalog/lookup.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { badInput } from '../../domain/common/refusal.ts';
import type { SourceBody } from '../../domain/manifest/kinds/data.ts';
import type {
  ConnectionBody,
  FeedBody,
  Secrets,
} from '../../domain/manifest/kinds/integrations.ts';
import type { Manifest } from '../../domain/manifest/manifest.ts';
import { getProvider } from '../../providers/registry.ts';
import { publicSettings } from '../../providers/settings.ts';
import type { Caller } from '../access/permissions.ts';
import { changedSettings, newSettings } from '../connections/stored-settings.ts';
import type { Basics, Uses } from '../services.ts';
import { checkSourceInput } from '../sources/sources.ts';

export type SecretDeps = Basics & Uses<'network' | 'vault'>;

/** Leaves out the keys that a server makes for itself, which no other server should share. */
export function withoutGeneratedKeys(manifest: Manifest): Manifest {
  if (manifest.folder !== 'connections') return manifest;

  const body = manifest.body as ConnectionBody;
  const generated = getProvider(body.provider).connection?.generatedSettings ?? [];
  const without = (values: object | null | undefined) =>
    Object.fromEntries(Object.entries(values ?? {}).filter(([name]) => !generated.includes(name)));
  const declared = { ...body, settings: without(body.settings), secrets: without(body.secrets) };
  return { ...manifest, body: declared };
}

export async function withSealedSecrets(
  app: SecretDeps,
  caller: Caller,
  manifest: Manifest,
): Promise<Manifest> {
  if (manifest.folder === 'product-feeds')
    return withAddress(app, caller, manifest as Manifest<FeedBody>);
  if (manifest.folder === 'sources')
    return withLogin(app, caller, manifest as Manifest<SourceBody>);
  if (manifest.folder !== 'connections') return manifest;

  const connection = manifest as Manifest<ConnectionBody>;
  // A plan tells whether a secret is the stored one, so guessing is for those who may replace it.
  if (Object.values(connection.body.secrets ?? {}).some(Boolean))
    app.authorize(caller, 'administer');
  return { ...manifest, stored: await storedSettingsOf(app, connection) };
}

function withAddress(app: SecretDeps, caller: Caller, manifest: Manifest<FeedBody>): Manifest {
  const feed = find(app.catalog, 'productFeeds', manifest.slug);
  const url = manifest.body.secrets?.url;
  if (!url && !feed) throw lacking('url');
  if (url) app.authorize(caller, 'edit');
  if (!url || (feed && app.vault.open(feed.credentials) === URL.parse(url)?.href)) return manifest;
  return { ...manifest, address: { url, seal: (text) => app.vault.seal(text) } };
}

async function withLogin(app: SecretDeps, caller: Caller, manifest: Manifest<SourceBody>) {
  const source = find(app.catalog, 'sources', manifest.slug);
  const url = manifest.body.secrets?.url?.trim();
  if (!url && !source) throw lacking('url');
  if (url) app.authorize(caller, 'administer');

  await checkSourceInput(app, { url, mapping: manifest.body.mapping });
  if (!url || (source && app.vault.open(source.credentials) === url)) return manifest;
  return { ...manifest, address: { url, seal: (text: string) => app.vault.seal(text) } };
}

function storedSettingsOf(app: SecretDeps, { slug, body }: Manifest<ConnectionBody>) {
  const provider = getProvider(body.provider);
  const current = find(app.catalog, 'connections', slug);
  const settings = body.settings ?? {};
  const secrets: Secrets = body.secrets ?? {};

  const shown = publicSettings(provider, settings);
  const exposed = Object.keys(settings).find(
    (name) => !(name in shown) && provider.connection?.settings.shape[name],
  );
  if (exposed) {
    throw badInput(`settings.${exposed}`, 'This is a secret. Name its variable under "secrets".');
  }
  const missing = Object.keys(secrets).find(
    (name) => !secrets[name] && !current?.secretNames.includes(name),
  );
  if (missing) throw lacking(missing);

  const values = Object.fromEntries(Object.entries(secrets).filter(([, value]) => value));
  if (current?.providerId !== provider.slug) {
    return newSettings(app, provider, { ...settings, ...values });
  }

  const kept = [...Object.keys(secrets), ...(provider.connection?.generatedSettings ?? [])];
  const cleared: JsonObject = Object.fromEntries(
    [...Object.keys(current.settings), ...current.secretNames]
      .filter((name) => !kept.includes(name))
      .map((name) => [name, null]),
  );
  return changedSettings(app, current, { ...cleared, ...settings, ...values });
}

function lacking(name: string) {
  return badInput(`secrets.${name}`, 'This server has no value for it yet. Set its variable.');
}
