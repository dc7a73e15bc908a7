import { find } from '../../domain/catalog/lookup.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import type { Connection } from '../../domain/connection/connection.ts';
import type { Provider, ProviderContext } from '../../providers/provider.ts';
import { permanentFailure } from '../../providers/provider-error.ts';
import { getProvider } from '../../providers/registry.ts';
import type { Basics, Uses } from '../services.ts';

export type ProviderDeps = Basics & Uses<'hasPublicUrl' | 'network' | 'publicUrl' | 'vault'>;

export const CALLBACK_PATH = '/callbacks';

export interface OpenConnection {
  readonly connection: Connection;
  readonly provider: Provider;
  /** The first argument of every adapter call. It holds the credentials: never log or return it. */
  readonly context: ProviderContext;
}

/** A broadcast opens its connection for each message. */
const settingsOf = memoized((vault: ProviderDeps['vault']) =>
  memoized((connection: Connection) => ({
    ...connection.settings,
    ...secretsOf({ vault }, connection),
  })),
);

/** The only way to a connection's adapter. For use cases and jobs that have checked their caller. */
export function openConnection(
  app: ProviderDeps,
  id: string,
  signal?: AbortSignal,
): OpenConnection {
  const connection = find(app.catalog, 'connections', id);
  if (!connection) throw permanentFailure('The connection has been deleted.');

  const settings = settingsOf(app.vault)(connection);
  const { network, publicUrl } = app;
  const callbackUrl = app.hasPublicUrl
    ? `${publicUrl}${CALLBACK_PATH}/${connection.id}`
    : undefined;
  return {
    connection,
    provider: getProvider(connection.providerId),
    context: { settings, network, publicUrl, callbackUrl, now: () => app.clock.now(), signal },
  };
}

export function secretsOf(app: Uses<'vault'>, { credentials }: Connection): JsonObject {
  return JSON.parse(app.vault.open(credentials));
}
