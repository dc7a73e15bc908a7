import type { NamingInput } from '../../domain/catalog/entity.ts';
import { expectVersion, type Patch } from '../../domain/catalog/input.ts';
import { allLive, find, get, getAny } from '../../domain/catalog/lookup.ts';
import * as commands from '../../domain/connection/commands.ts';
import type { Connection } from '../../domain/connection/connection.ts';
import type { Provider } from '../../providers/provider.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import { getProvider, PROVIDERS } from '../../providers/registry.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import type { ProviderDeps } from './open-connection.ts';
import { openConnection } from './open-connection.ts';
import { changedSettings, newSettings } from './stored-settings.ts';

type Deps = ProviderDeps & Uses<'change' | 'create'> & Reads<'runner'>;

export interface ConnectionInput extends NamingInput {
  readonly provider: string;
  readonly settings: unknown;
}

export interface ConnectionPatch extends Patch<NamingInput> {
  /** An omitted setting is unchanged, and `null` clears it. */
  readonly settings?: unknown;
}

export interface ConnectionTest {
  readonly ok: boolean;
  readonly message: string;
}

export function listProviders(app: Basics, caller: Caller): readonly Provider[] {
  app.authorize(caller, 'read');
  return PROVIDERS;
}

export function listConnections(
  app: Basics,
  caller: Caller,
  provider?: string | null,
): Connection[] {
  const connections = allLive(app.read(caller), 'connections');
  if (provider == null) return connections;
  const { slug } = getProvider(provider);
  return connections.filter(({ providerId }) => providerId === slug);
}

export function findConnection(app: Basics, caller: Caller, id: string): Connection | undefined {
  return find(app.read(caller), 'connections', id);
}

export async function createConnection(
  app: Deps,
  caller: Caller,
  input: ConnectionInput,
): Promise<Connection> {
  app.authorize(caller, 'administer');
  const provider = getProvider(input.provider);
  const stored = await newSettings(app, provider, input.settings);

  const command = commands.createConnection(input, provider.slug, stored);
  const { catalog, id } = await app.create(caller, command, 'administer');
  return get(catalog, 'connections', id);
}

export async function updateConnection(
  app: Deps,
  caller: Caller,
  id: string,
  input: ConnectionPatch,
  expectedVersion?: number | null,
): Promise<Connection> {
  app.authorize(caller, 'administer');
  await app.models.runner.caughtUp();
  const current = get(app.catalog, 'connections', id);
  expectVersion(current, expectedVersion);
  const stored =
    input.settings == null ? undefined : await changedSettings(app, current, input.settings);

  // The settings were merged outside the command, so they hold for this version alone.
  const command = commands.updateConnection(current.id, input, stored, current.version);
  const { catalog } = await app.change(caller, command, 'administer');
  return get(catalog, 'connections', current.id);
}

export async function deleteConnection(
  app: Uses<'change'>,
  caller: Caller,
  id: string,
): Promise<Connection> {
  const { catalog, events } = await app.change(caller, commands.deleteConnection(id), 'administer');
  return getAny(catalog, 'connections', events[0]?.subject ?? id);
}

/** Reaches no person. A provider's "no" is an answer, not an error. */
export async function testConnection(
  app: Deps,
  caller: Caller,
  id: string,
): Promise<ConnectionTest> {
  app.authorize(caller, 'edit');
  const { provider, context } = openConnection(app, get(app.catalog, 'connections', id).id);

  try {
    return { ok: true, message: (await provider.connection?.test(context)) ?? '' };
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    return { ok: false, message: error.message };
  }
}
