import { textAt } from '../../domain/activity/activity.ts';
import { MINUTE_MS } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import type { Basis } from '../../domain/message/events.ts';
import { isReady, SEND_STATUSES, type Send, type SendStatus } from '../../domain/message/send.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { Import } from '../../projections/imports/import-projection.ts';
import type { Caller } from '../access/permissions.ts';
import type { QueueDeps } from '../outbox/queues.ts';
import { blockerOf, queueOf } from '../outbox/queues.ts';
import { experienceOf, readClaim, readLogged } from '../outbox/record.ts';
import { checkPageSize, numberCursor, type Page, type PageRequest, pageOf } from '../paging.ts';
import type { TimelineEntry } from '../profiles/timeline.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import type { ReviewDeps } from '../triggers/review.ts';
import { reviewListed } from '../triggers/review-list.ts';
import { originOf } from './origins.ts';

type Deps = ReviewDeps & QueueDeps;

const JUST_FINISHED_MS = 15 * MINUTE_MS;

export interface SendFilter extends PageRequest {
  readonly status?: SendStatus | null;
}

/** The part of a send's record that is personal, and so is kept in the person's stream alone. */
export interface SendDetails extends Partial<Basis> {
  readonly address?: string;
  readonly subject?: string;
}

/** The send that a timeline entry is a step of. */
export function sendOfEntry(
  app: Basics & Reads<'messages'>,
  caller: Caller,
  { kind, data }: TimelineEntry,
) {
  app.authorize(caller, 'seePeople');
  const id = kind === 'DELIVERY' ? textAt(data, 'sendId') : undefined;
  return id === undefined ? undefined : app.models.messages.table.get(id);
}

/** Newest first. */
export function sendsOfPerson(
  app: Basics & Reads<'messages'>,
  caller: Caller,
  profile: Profile,
  filter: SendFilter,
) {
  app.authorize(caller, 'seePeople');
  const sends = app.models.messages.table.of(profile).reverse();
  return pageOf(sends, filter, app.limits, ({ status }) => status === (filter.status ?? status));
}

/** Newest first. */
export function sendsOfExperiences(
  app: Basics & Reads<'messages'>,
  caller: Caller,
  experienceIds: readonly string[],
  { status, first, after }: SendFilter,
): Page<Send> {
  app.authorize(caller, 'seePeople');
  checkPageSize(first, app.limits);
  const { table } = app.models.messages;
  const statuses = status ? [status] : SEND_STATUSES;
  const before = after == null ? Number.MAX_SAFE_INTEGER : numberCursor(after);

  const found = experienceIds
    .flatMap((id) => table.page(id, statuses, before, first + 1))
    .sort((a, b) => b.sequence - a.sequence);
  const nodes = found.slice(0, first);
  const endCursor = nodes.at(-1)?.sequence.toString() ?? null;
  return {
    nodes,
    pageInfo: { hasNextPage: found.length > first, endCursor },
    totalCount: experienceIds.reduce((sum, id) => sum + table.count(id, statuses), 0),
  };
}

/** What holds up a whole job is in no send's own record. */
export function reasonOf(app: QueueDeps, send: Send): string | undefined {
  if (!isReady(send, app.clock.now())) return send.reason;
  const experience = experienceOf(app, send);
  const pause = originOf(send).pauseOf?.(app.catalog, experience);
  return pause ?? blockerOf(app, queueOf(experience)) ?? send.reason;
}

/** A key that may only send gets the send, and must not learn the address behind a user id. */
export async function detailsOf(
  app: Basics & Uses<'store'>,
  caller: Caller,
  send: Send,
): Promise<SendDetails> {
  app.authorize(caller, 'seePeople');
  const [claim, grounded] = await Promise.all([
    readClaim(app, send),
    readLogged(app, send.grounded),
  ]);
  const hasBasis =
    grounded && (isEvent(grounded, 'SendQueued') || isEvent(grounded, 'SendSkipped'));
  const basis = hasBasis ? grounded.data.basis : claim?.delivery.why;
  return { ...basis, address: claim?.address, subject: claim?.subject };
}

/** Whoever ends an import asks at once, so this first looks at the people whom it changed. */
export async function heldBackBy(app: Deps, { id, finishedAt, trigger }: Import): Promise<number> {
  const isFresh = finishedAt !== null && app.clock.now() - finishedAt < JUST_FINISHED_MS;
  if (isFresh && !trigger) {
    await app.models.membership.catchUp();
    await app.turns.take('held-back', () => reviewListed(app));
  }
  return app.models.messages.table.countHeldBack(id);
}
