import { type ZodType, z } from 'zod';
import { Api, type ApiRequest, throughPages } from '../network/api.ts';
import type { HttpReply } from '../network/network.ts';
import { parseJson } from '../network/replies.ts';
import type { ProviderContext } from '../provider.ts';
import { baseUrlField, secret, tokenField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';

export const PAGE_SIZE = 1_000;
const DATA_CENTER = /-([a-z]+\d+)$/;

export const connectionSettings = z
  .strictObject({ apiKey: secret(tokenField('API key')), baseUrl: baseUrlField.optional() })
  .refine(({ apiKey, baseUrl }) => baseUrl || DATA_CENTER.test(apiKey), {
    path: ['apiKey'],
    message: 'A Mailchimp key ends in its data center, such as -us19.',
  });

/** What `prepare` returns. */
export const remoteList = z.object({
  listId: z.string(),
  segmentId: z.number(),
  addsContacts: z.boolean(),
});

export const time = z.string().transform(Date.parse).pipe(z.number());

export const total = { total_items: z.number() };

const problem = z.object({ title: z.string(), detail: z.string().optional() });

export function mailchimpApi(context: ProviderContext): Api {
  const { apiKey, baseUrl } = readAs(connectionSettings, context.settings, 'connection');
  return new Api(context, {
    name: 'Mailchimp',
    baseUrl: baseUrl ?? `https://${DATA_CENTER.exec(apiKey)?.[1]}.api.mailchimp.com`,
    version: '3.0',
    headers: { authorization: `Basic ${Buffer.from(`baton:${apiKey}`).toString('base64')}` },
    secrets: [apiKey],
    explain,
  });
}

/** Every item of a collection, which Mailchimp returns under `key`. */
export function everyItem<Item>(api: Api, key: string, item: ZodType<Item>, request: ApiRequest) {
  const page = z
    .looseObject(total)
    .transform((body) => ({ items: body[key], count: body.total_items }))
    .pipe(z.object({ items: z.array(item), count: z.number() }));

  return throughPages(async (offset = '0') => {
    const query = { ...request.query, count: PAGE_SIZE, offset };
    const { items, count } = await api.read(page, { ...request, query });
    const next = Number(offset) + items.length;
    return { items, next: items.length > 0 && next < count ? String(next) : undefined };
  });
}

function explain({ status, text }: HttpReply) {
  const said = parseJson(problem, text);
  // Under load, Mailchimp's front end answers 403 with no JSON body.
  if (!said) return { retryable: status === 403 ? true : undefined };
  return { words: [said.title, said.detail].filter(Boolean).join('. ') };
}
