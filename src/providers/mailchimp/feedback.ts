import { z } from 'zod';
import type { JsonObject } from '../../domain/common/json.ts';
import { MINUTE_MS, toIso } from '../../domain/common/time.ts';
import { stableId } from '../digest.ts';
import type { Api, ApiRequest } from '../network/api.ts';
import type { Feedback, FeedbackPage, FeedbackSource, ProviderContext } from '../provider.ts';
import { readAs } from '../settings.ts';
import { mailchimpApi, PAGE_SIZE, remoteList, time, total } from './api.ts';
import { type ListMember, listMember, optOutsOf } from './opt-outs.ts';

// Each round reaches back this far, for late reports and a clock that differs from ours.
const OVERLAP_MS = 15 * MINUTE_MS;

// Dating an opt-out takes a call, and an account may have ten in flight.
const OPT_OUTS_A_PAGE = 100;
const CALLS_AT_ONCE = 5;

/** A round reads each feed of a source to its end. The next starts from when this one began. */
const cursorShape = z.object({
  since: z.number().optional(),
  began: z.number().optional(),
  feed: z.number().default(0),
  offset: z.number().default(0),
});

interface Page {
  readonly feedback: Feedback[];
  readonly rows: number;
  readonly total: number;
}
type Feed = (since: string | undefined, paging: ApiRequest['query']) => Promise<Page>;

const action = z.object({
  action: z.string(),
  type: z.string().nullish(),
  timestamp: time,
  url: z.string().nullish(),
});
const activityPage = z.object({
  ...total,
  emails: z.array(z.object({ email_address: z.string(), activity: z.array(action).default([]) })),
});
const memberPage = z.object({ ...total, members: z.array(listMember) });

export async function pullFeedback(
  context: ProviderContext,
  source: FeedbackSource,
  cursor: JsonObject = {},
): Promise<FeedbackPage> {
  const { since, began = context.now(), feed, offset } = readAs(cursorShape, cursor, 'cursor');
  const feeds = feedsOf(mailchimpApi(context), source);

  const from = since === undefined ? undefined : toIso(since).replace(/\.\d+Z$/, '+00:00');
  const page = await feeds[feed]?.(from, { count: PAGE_SIZE, offset });
  const feedback = page?.feedback ?? [];

  const round = { ...(since === undefined ? {} : { since }), began };
  if (page && page.rows > 0 && offset + page.rows < page.total) {
    return { feedback, cursor: { ...round, feed, offset: offset + page.rows }, more: true };
  }
  if (feed + 1 < feeds.length)
    return { feedback, cursor: { ...round, feed: feed + 1 }, more: true };
  return { feedback, cursor: { since: began - OVERLAP_MS }, more: false };
}

function feedsOf(api: Api, source: FeedbackSource): Feed[] {
  if ('externalId' in source) return [activityFeed(api, source.externalId)];

  const { listId } = readAs(remoteList, source.list, 'remote list');
  return [unsubscribedFeed(api, listId), cleanedFeed(api, listId)];
}

function activityFeed(api: Api, externalId: string): Feed {
  return async (since, paging) => {
    const path = `/reports/${encodeURIComponent(externalId)}/email-activity`;
    // A campaign has no report until it is sent.
    const page = await api.find(activityPage, { path, query: { ...paging, since } });
    const emails = page?.emails ?? [];

    const feedback = emails.flatMap(({ email_address, activity }) =>
      activity.flatMap((entry) => {
        const type = typeOf(entry);
        const url = entry.url || undefined;
        const facts = { at: entry.timestamp, email: email_address, externalId, url };
        return type ? [withId(externalId, { type, ...facts })] : [];
      }),
    );
    return { feedback, rows: emails.length, total: page?.total_items ?? 0 };
  };
}

function readMembers(api: Api, listId: string, query: ApiRequest['query']) {
  const fields = ['total_items', ...Object.keys(listMember.shape).map((name) => `members.${name}`)];
  const path = `/lists/${listId}/members`;
  return api.read(memberPage, { path, query: { ...query, fields: fields.join() } });
}

function unsubscribedFeed(api: Api, listId: string): Feed {
  async function feedbackOf(member: ListMember) {
    const optOuts = await optOutsOf(api, listId, member);
    return optOuts.map((each) => withId(listId, { ...each, email: member.email_address }));
  }

  return async (since_last_changed, paging) => {
    const query = { ...paging, count: OPT_OUTS_A_PAGE, status: 'unsubscribed', since_last_changed };
    const { members, total_items } = await readMembers(api, listId, query);

    const feedback: Feedback[] = [];
    for (let start = 0; start < members.length; start += CALLS_AT_ONCE) {
      const some = members.slice(start, start + CALLS_AT_ONCE);
      feedback.push(...(await Promise.all(some.map(feedbackOf))).flat());
    }
    return { feedback, rows: members.length, total: total_items };
  };
}

function cleanedFeed(api: Api, listId: string): Feed {
  return async (since_last_changed, paging) => {
    const query = { ...paging, status: 'cleaned', since_last_changed };
    const { members, total_items } = await readMembers(api, listId, query);

    const feedback = members.map(({ email_address, last_changed }) =>
      withId(listId, { type: 'bounce', at: last_changed, email: email_address }),
    );
    return { feedback, rows: feedback.length, total: total_items };
  };
}

function typeOf(entry: z.infer<typeof action>): Feedback['type'] | undefined {
  if (entry.action === 'bounce') return entry.type === 'hard' ? 'bounce' : 'blocked';
  return entry.action === 'open' || entry.action === 'click' ? entry.action : undefined;
}

/** Mailchimp gives its events no id, so one is made from what they say. */
function withId(source: string, facts: Omit<Feedback, 'id'>): Feedback {
  const email = facts.email.toLowerCase();
  const id = stableId(source, facts.type, email, String(facts.at), facts.url);
  return { ...facts, email, id: `mailchimp-${id}` };
}
