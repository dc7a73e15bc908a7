import { isLive } from '../../domain/catalog/entity.ts';
import { notFound } from '../../domain/common/refusal.ts';
import type { Connection } from '../../domain/connection/connection.ts';
import type { Callback } from '../../providers/provider.ts';
import { providerOf } from '../../providers/registry.ts';
import type { ProviderDeps } from '../connections/open-connection.ts';
import { CALLBACK_PATH, openConnection } from '../connections/open-connection.ts';
import type { Uses } from '../services.ts';
import type { FeedbackDeps } from './record-feedback.ts';
import { recordFeedback } from './record-feedback.ts';
import { recordReport, type Taken } from './record-report.ts';
import { recordTextReports, type TextReportDeps } from './text-reports.ts';

type Deps = FeedbackDeps & ProviderDeps & TextReportDeps;

/** Where a provider that calls back should post. */
export function callbackUrlOf(
  app: Uses<'publicUrl'>,
  { id, providerId }: Connection,
): string | undefined {
  return takesCallbacks(providerId) ? `${app.publicUrl}${CALLBACK_PATH}/${id}` : undefined;
}

function takesCallbacks(providerId: string): boolean {
  const provider = providerOf(providerId);
  return Boolean(provider?.parseFeedback ?? provider?.readReport ?? provider?.parseTextReports);
}

/** It has no caller: a signature, a secret or a token of Baton's own is what lets it in. */
export async function receiveCallback(
  app: Deps,
  connectionId: string,
  callback: Callback,
): Promise<Taken | undefined> {
  await app.models.runner.caughtUp();
  const connection = app.catalog.connections.get(connectionId);
  if (!connection || !isLive(connection) || !takesCallbacks(connection.providerId)) {
    throw notFound('callback', connectionId);
  }

  const { provider, context } = openConnection(app, connectionId);
  if (provider.parseTextReports) {
    await recordTextReports(app, provider.parseTextReports(context, callback));
    return undefined;
  }
  if (!provider.parseFeedback) {
    return recordReport(app, connection, await provider.readReport?.(callback.body));
  }
  const feedback = await provider.parseFeedback(context, callback);
  return { accepted: await recordFeedback(app, connection, feedback) };
}
