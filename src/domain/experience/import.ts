import type { Catalog } from '../catalog/catalog.ts';
import type { Command } from '../catalog/context.ts';
import { LABEL_LENGTH_MAX } from '../catalog/input.ts';
import { allLive } from '../catalog/lookup.ts';
import { memoized } from '../catalog/memo.ts';
import type { JsonObject } from '../common/json.ts';
import type { Connection } from '../connection/connection.ts';
import { createExperience } from './commands.ts';
import type { Experience } from './experience.ts';

/** A campaign that was made at a provider. */
export interface OutsideCampaign {
  readonly externalId: string;
  readonly name: string;
  /** The detail of the experience that it becomes. */
  readonly detail: JsonObject;
}

const byExternalId = memoized((catalog: Catalog) => {
  const outside = allLive(catalog, 'experiences').filter(
    ({ vehicle }) => vehicle.externalId !== null,
  );
  return new Map(
    outside.map((each) => [`${each.vehicle.providerId} ${each.vehicle.externalId}`, each]),
  );
});

/** Two connections may lead to one account, so a campaign is known by its provider. */
export function importedAs(
  catalog: Catalog,
  providerId: string,
  externalId: string,
): Experience | undefined {
  return byExternalId(catalog).get(`${providerId} ${externalId}`);
}

/** Makes a draft, unless the campaign already has an experience. */
export function importExperience(
  { id, providerId }: Connection,
  campaign: OutsideCampaign,
): Command {
  return (context) => {
    const { externalId, detail } = campaign;
    if (importedAs(context.catalog, providerId, externalId)) return [];

    return createExperience({
      name: campaign.name.trim().slice(0, LABEL_LENGTH_MAX) || externalId,
      vehicle: {
        provider: providerId,
        connection: id,
        providerChannel: 'sync',
        externalId,
        detail,
      },
    })(context);
  };
}
