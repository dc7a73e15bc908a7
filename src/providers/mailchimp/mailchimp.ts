import { z } from 'zod';
import type { Provider, ProviderContext, RemoteCampaign } from '../provider.ts';
import { connectionSettings, everyItem, mailchimpApi, total } from './api.ts';
import { pullFeedback } from './feedback.ts';
import { sync } from './sync.ts';

const ENDED = ['sent', 'canceling', 'canceled', 'archived'];
const CAMPAIGN_FIELDS = [
  'id',
  'status',
  'settings.title',
  'settings.subject_line',
  'recipients.list_id',
];

const campaign = z.object({
  id: z.string(),
  status: z.string(),
  settings: z.object({ title: z.string().nullish(), subject_line: z.string().nullish() }).nullish(),
  recipients: z.object({ list_id: z.string().nullish() }).nullish(),
});

export const mailchimp: Provider = {
  slug: 'mailchimp',
  name: 'Mailchimp',
  channel: 'email',
  modes: ['sync'],
  connection: { settings: connectionSettings, addressSetting: 'baseUrl', test },
  sync,
  listCampaigns,
  pullFeedback,
};

async function test(context: ProviderContext): Promise<string> {
  const request = { path: '/lists', query: { fields: 'total_items' } };
  const lists = await mailchimpApi(context).read(z.object(total), request);
  return `Mailchimp accepted the key. Lists in the account: ${lists.total_items}.`;
}

async function* listCampaigns(context: ProviderContext): AsyncGenerator<RemoteCampaign> {
  const fields = ['total_items', ...CAMPAIGN_FIELDS.map((field) => `campaigns.${field}`)].join();
  // Oldest first, so that a campaign made meanwhile shifts no page.
  const query = { fields, sort_field: 'create_time', sort_dir: 'ASC' };
  const campaigns = everyItem(mailchimpApi(context), 'campaigns', campaign, {
    path: '/campaigns',
    query,
  });

  for await (const { id, status, settings, recipients } of campaigns) {
    const subject = settings?.subject_line;
    const listId = recipients?.list_id;
    yield {
      externalId: id,
      name: settings?.title || subject || `Campaign ${id}`,
      status,
      ended: ENDED.includes(status),
      detail: { ...(subject ? { subject } : {}), ...(listId ? { listId } : {}) },
    };
  }
}
