import { createHmac } from 'node:crypto';
import { type ZodType, z } from 'zod';
import { MINUTE_MS, SECOND_MS } from '../../domain/common/time.ts';
import { Api, type ApiRequest, throughPages } from '../network/api.ts';
import type { HttpReply } from '../network/network.ts';
import { parseJson, usableWait } from '../network/replies.ts';
import type { ProviderContext } from '../provider.ts';
import { baseUrlField, secret, textField, tokenField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';

// Meta throttles with a 400, so only the code tells a passing failure from a lasting one.
const PASSING_CODES = [1, 2];
const THROTTLING_CODES = [4, 17, 32, 613, 80_003, 80_004];

// Meta retires a version of its Marketing API after about a year. Keep both of these current.
const CURRENT_VERSION = 'v26.0';
const OLDEST_SERVED = 25;

export const connectionSettings = z.strictObject({
  accessToken: secret(tokenField('Access token')),
  adAccountId: textField('Ad account ID').regex(
    /^(act_)?\d+$/,
    'This is a number, with or without act_.',
  ),
  appSecret: secret(tokenField('App secret', 'Only if the app requires proof of it.').optional()),
  version: textField('API version', `If it is empty or has expired, ${CURRENT_VERSION} is used.`)
    .regex(/^v\d+\.\d+$/, `A version looks like ${CURRENT_VERSION}.`)
    .optional(),
  baseUrl: baseUrlField.default('https://graph.facebook.com'),
});

const problem = z.object({
  error: z.object({
    message: z.string(),
    code: z.number(),
    is_transient: z.boolean().optional(),
    error_user_msg: z.string().optional(),
  }),
});
const businessUsage = z.record(
  z.string(),
  z.array(z.object({ estimated_time_to_regain_access: z.number().default(0) })),
);
const accountUsage = z.object({ reset_time_duration: z.number() });

export function metaApi(context: ProviderContext): { api: Api; accountPath: string } {
  const settings = readAs(connectionSettings, context.settings, 'connection');
  const { accessToken, appSecret, baseUrl, version = CURRENT_VERSION } = settings;
  const proof = appSecret && createHmac('sha256', appSecret).update(accessToken).digest('hex');

  const api = new Api(context, {
    name: 'Meta',
    baseUrl,
    version: Number(version.slice(1)) < OLDEST_SERVED ? CURRENT_VERSION : version,
    query: { access_token: accessToken, appsecret_proof: proof },
    secrets: [accessToken, appSecret],
    explain,
  });
  return { api, accountPath: `/act_${settings.adAccountId.replace('act_', '')}` };
}

export function everyItem<Item>(api: Api, item: ZodType<Item>, request: ApiRequest) {
  const cursors = z.object({ after: z.string().optional() });
  const page = z.object({
    data: z.array(item),
    paging: z.object({ next: z.string().optional(), cursors: cursors.optional() }).optional(),
  });

  return throughPages(async (after) => {
    const query = { ...request.query, limit: 100, after };
    const { data, paging } = await api.read(page, { ...request, query });
    // Only a missing `next` ends the list: an empty page may have a successor.
    return { items: data, next: paging?.next && paging.cursors?.after };
  });
}

function explain(reply: HttpReply) {
  const error = parseJson(problem, reply.text)?.error;
  if (!error) return {};

  const isThrottled = THROTTLING_CODES.includes(error.code);
  const mayPass = isThrottled || error.is_transient || PASSING_CODES.includes(error.code);
  return {
    words: `${error.error_user_msg ?? error.message} (code ${error.code})`,
    retryable: mayPass ? true : undefined,
    retryAfterMs: isThrottled ? (requestedWait(reply) ?? MINUTE_MS) : undefined,
  };
}

function requestedWait({ headers }: HttpReply): number | undefined {
  const useCases = parseJson(businessUsage, headers['x-business-use-case-usage']) ?? {};
  const account = parseJson(accountUsage, headers['x-ad-account-usage']);

  const waits = Object.values(useCases)
    .flat()
    .map((usage) => usage.estimated_time_to_regain_access * MINUTE_MS);
  return usableWait(Math.max((account?.reset_time_duration ?? 0) * SECOND_MS, ...waits));
}
