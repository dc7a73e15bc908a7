import { z } from 'zod';
import { hexDigest } from '../digest.ts';
import type { Api } from '../network/api.ts';
import type { Feedback } from '../provider.ts';
import { ProviderError } from '../provider-error.ts';
import { time } from './api.ts';

export const listMember = z.object({
  email_address: z.string(),
  last_changed: time,
  /** When they last confirmed their subscription. It is empty if they never did. */
  timestamp_opt: z.string().nullish(),
});
export type ListMember = z.infer<typeof listMember>;

type OptOut = Pick<Feedback, 'type' | 'at' | 'externalId'>;

const history = z.object({
  activity: z.array(
    z.object({ action: z.string(), timestamp: time, campaign_id: z.string().nullish() }),
  ),
});

/**
 * A contact's unsubscribe and complaints, each with its time and campaign. `last_changed` moves with
 * every edit, and would then outrank a yes that they have given since. It stands in only where
 * their activity does not tell.
 */
export async function optOutsOf(api: Api, listId: string, member: ListMember): Promise<OptOut[]> {
  const hash = hexDigest('md5', member.email_address.toLowerCase());
  const { activity } = await api
    .read(history, { path: `/lists/${listId}/members/${hash}/activity` })
    .catch((error) => {
      // An opt-out with a late date is better than one that is held back for good.
      if (error instanceof ProviderError && !error.retryable) return { activity: [] };
      throw error;
    });

  const subscribedAt = Date.parse(member.timestamp_opt ?? '') || 0;
  const newestFirst = (wanted: string) =>
    activity
      .filter(({ action, timestamp }) => action === wanted && timestamp >= subscribedAt)
      .map(({ timestamp, campaign_id }) => ({
        at: timestamp,
        externalId: campaign_id || undefined,
      }))
      .sort((a, b) => b.at - a.at);

  const [unsubscribe = { at: member.last_changed }] = newestFirst('unsub');
  return [
    { type: 'unsubscribe', ...unsubscribe },
    ...newestFirst('abuse').map((complaint): OptOut => ({ type: 'spam', ...complaint })),
  ];
}
