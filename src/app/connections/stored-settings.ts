import { isJsonObject, type JsonObject, sameJson } from '../../domain/common/json.ts';
import { badInput } from '../../domain/common/refusal.ts';
import type { Connection, StoredSettings } from '../../domain/connection/connection.ts';
import type { Provider } from '../../providers/provider.ts';
import { getProvider } from '../../providers/registry.ts';
import { checkConnectionSettings, publicSettings } from '../../providers/settings.ts';
import type { Uses } from '../services.ts';
import { secretsOf } from './open-connection.ts';

type Deps = Uses<'network' | 'vault'>;

export async function newSettings(
  app: Deps,
  provider: Provider,
  input: unknown,
): Promise<StoredSettings> {
  const checked = await checkConnectionSettings(
    provider,
    withoutNulls(asObject(input)),
    app.network,
  );
  const settings = publicSettings(provider, checked);
  const secrets = Object.entries(checked).filter(([name]) => !Object.hasOwn(settings, name));

  return {
    settings,
    credentials: app.vault.seal(JSON.stringify(Object.fromEntries(secrets))),
    secretNames: secrets.map(([name]) => name),
  };
}

export async function changedSettings(
  app: Deps,
  current: Connection,
  input: unknown,
): Promise<StoredSettings> {
  const provider = getProvider(current.providerId);
  const patch = asObject(input);
  const secrets = secretsOf(app, current);
  const stored = await newSettings(app, provider, { ...current.settings, ...secrets, ...patch });

  // Otherwise a stored credential could be read by pointing the connection at one's own server.
  const address = provider.connection?.addressSetting;
  const isMoved = address && !sameJson(current.settings[address], stored.settings[address]);
  const kept = current.secretNames.find(
    (name) => !Object.hasOwn(patch, name) && !provider.connection?.localSecrets?.includes(name),
  );
  if (isMoved && kept) {
    throw badInput(`settings.${kept}`, `Enter "${kept}" again to use it with another ${address}.`);
  }

  // Sealing gives new text each time, which would look like a change.
  const isSame = sameJson(secrets, secretsOf(app, { ...current, ...stored }));
  return isSame ? { ...stored, credentials: current.credentials } : stored;
}

function asObject(input: unknown): JsonObject {
  if (isJsonObject(input)) return input;
  throw badInput('settings', '"settings" must be a JSON object.');
}

function withoutNulls(settings: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== null));
}
