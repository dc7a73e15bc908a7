import { after, type Command } from '../../domain/catalog/context.ts';
import type { ConfigEvent } from '../../domain/catalog/events.ts';
import { boundedList } from '../../domain/catalog/input.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { badInput, Refusal } from '../../domain/common/refusal.ts';
import type { Connection } from '../../domain/connection/connection.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { importExperience, importedAs } from '../../domain/experience/import.ts';
import type { RemoteCampaign } from '../../providers/provider.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import type { Caller } from '../access/permissions.ts';
import type { Uses } from '../services.ts';
import type { ProviderDeps } from './open-connection.ts';
import { openConnection } from './open-connection.ts';

type Deps = ProviderDeps & Uses<'change'>;

export interface ImportableFilter {
  readonly connection: string;
  readonly includeExisting: boolean;
  readonly includeEnded: boolean;
}

export interface Importable extends RemoteCampaign {
  /** What it was imported as, if it was. */
  readonly experience: Experience | undefined;
}

export interface ImportResult {
  readonly externalId: string;
  readonly status: 'IMPORTED' | 'EXISTING' | 'FAILED';
  readonly experience?: Experience;
  readonly reason?: string;
}

/** The campaigns of a connection's account, through all of the provider's pages. */
export async function listImportable(
  app: Deps,
  caller: Caller,
  filter: ImportableFilter,
): Promise<Importable[]> {
  app.authorize(caller, 'edit');
  const connection = get(app.catalog, 'connections', filter.connection, 'connection');

  return [...(await campaignsAt(app, connection)).values()]
    .map((each) => ({
      ...each,
      experience: importedAs(app.catalog, connection.providerId, each.externalId),
    }))
    .filter(
      ({ ended, experience }) =>
        (filter.includeEnded || !ended) && (filter.includeExisting || !experience),
    );
}

/** Makes a draft of each campaign, and answers for each id in turn. One that fails stops no other. */
export async function importExperiences(
  app: Deps,
  caller: Caller,
  input: { readonly connection: string; readonly externalIds: readonly string[] },
): Promise<ImportResult[]> {
  app.authorize(caller, 'edit');
  const connection = get(app.catalog, 'connections', input.connection, 'connection');
  const externalIds = boundedList('externalIds', input.externalIds, app.limits.pageSize);
  const campaigns = await campaignsAt(app, connection);

  let results: ImportResult[] = [];
  const importAll: Command = (start) => {
    const events: ConfigEvent[] = [];
    let context = start;

    results = externalIds.map((externalId) => {
      const campaign = campaigns.get(externalId);
      if (!campaign)
        return { externalId, status: 'FAILED', reason: 'The provider has no such campaign.' };

      try {
        const made = importExperience(connection, campaign)(context);
        events.push(...made);
        context = after(context, made);
        const experience = importedAs(context.catalog, connection.providerId, externalId);
        return { externalId, status: made.length > 0 ? 'IMPORTED' : 'EXISTING', experience };
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        return { externalId, status: 'FAILED', reason: error.message };
      }
    });
    return events;
  };

  await app.change(caller, importAll);
  return results;
}

async function campaignsAt(app: Deps, { id }: Connection): Promise<Map<string, RemoteCampaign>> {
  const { provider, context } = openConnection(app, id);
  if (!provider.listCampaigns)
    throw badInput('connection', `${provider.name} has no campaigns to import.`);

  const campaigns = new Map<string, RemoteCampaign>();
  try {
    for await (const campaign of provider.listCampaigns(context))
      campaigns.set(campaign.externalId, campaign);
  } catch (error) {
    if (!(error instanceof ProviderError)) throw error;
    throw error.retryable
      ? new Refusal(error.message, { code: 'UNAVAILABLE' })
      : badInput('connection', error.message);
  }
  return campaigns;
}
