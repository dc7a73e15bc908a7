import { isLive } from '../../domain/catalog/entity.ts';
import { notFound } from '../../domain/common/refusal.ts';
import type { Connection } from '../../domain/connection/connection.ts';
import type { Callback } from '../../providers/provider.ts';
import { providerOf } from '../../providers/registry.ts';
import type { ProviderDeps } from '../connections/open-connection.ts';
import { openConnection } from '../connections/open-connection.ts';
import type { Uses } from '../services.ts';
import type { FeedbackDeps } from './record-feedback.ts';
import { recordFeedback } from './record-feedback.ts';

type Deps = FeedbackDeps & ProviderDeps;

export const CALLBACK_PATH = '/callbacks';

/** Where a provider that calls back should post. */
export function callbackUrlOf(
  app: Uses<'publicUrl'>,
  { id, providerId }: Connection,
): string | undefined {
  return providerOf(providerId)?.parseFeedback && `${app.publicUrl}${CALLBACK_PATH}/${id}`;
}

/** It has no caller: the provider's signature is what lets it in. Answers how much was new. */
export async function receiveCallback(
  app: Deps,
  connectionId: string,
  callback: Callback,
): Promise<number> {
  await app.models.runner.caughtUp();
  const connection = app.catalog.connections.get(connectionId);
  const parse =
    connection && isLive(connection) && providerOf(connection.providerId)?.parseFeedback;
  if (!parse) throw notFound('callback', connectionId);

  return recordFeedback(
    app,
    connection,
    parse(openConnection(app, connectionId).context, callback),
  );
}
