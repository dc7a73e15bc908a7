import { z } from 'zod';
import { parseIsoTime } from '../../domain/common/time.ts';
import type { Provider, ProviderContext, RemoteCampaign } from '../provider.ts';
import { connectionSettings, everyItem, metaApi } from './api.ts';
import { sync } from './sync.ts';

// Archived campaigns are listed only when they are asked for.
const LISTED_STATUSES = ['ACTIVE', 'PAUSED', 'ARCHIVED', 'IN_PROCESS', 'WITH_ISSUES'];
const ENDED = ['ARCHIVED', 'DELETED'];

const campaign = z.object({
  id: z.string(),
  name: z.string(),
  status: z.string(),
  objective: z.string().optional(),
  stop_time: z.string().optional(),
});

export const meta: Provider = {
  slug: 'meta',
  name: 'Meta',
  channel: 'ads',
  modes: ['sync'],
  connection: { settings: connectionSettings, addressSetting: 'baseUrl', test },
  sync,
  listCampaigns,
};

async function test(context: ProviderContext): Promise<string> {
  const { api, accountPath } = metaApi(context);
  const account = z.object({ name: z.string() });
  const { name } = await api.read(account, { path: accountPath, query: { fields: 'name' } });
  return `Meta accepted the token for the ad account "${api.redact(name)}".`;
}

async function* listCampaigns(context: ProviderContext): AsyncGenerator<RemoteCampaign> {
  const { api, accountPath } = metaApi(context);
  const fields = Object.keys(campaign.shape).join();
  const query = { fields, effective_status: JSON.stringify(LISTED_STATUSES) };
  const campaigns = everyItem(api, campaign, { path: `${accountPath}/campaigns`, query });

  for await (const { id, name, status, objective, stop_time = '' } of campaigns) {
    const stopsAt = parseIsoTime(stop_time, 'UTC') ?? Number.POSITIVE_INFINITY;
    const ended = ENDED.includes(status) || stopsAt <= context.now();
    yield { externalId: id, name, status, ended, detail: objective ? { objective } : {} };
  }
}
