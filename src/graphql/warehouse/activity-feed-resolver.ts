import { Ctx, ID, Int, Query, Resolver } from 'type-graphql';
import { activityFeed } from '../../app/profiles/activity-feed.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, objectType, optionalArg, optionalField } from '../common/decorators.ts';
import { PageInfoType } from '../common/paging.ts';
import { DateTime, JsonScalar } from '../common/scalars.ts';

@objectType('ActivityFeedItem', "One event of a person's.")
class ActivityFeedItemType {
  @field(() => ID, 'It is unique, and sorts as text in log order.')
  id!: string;

  @field(() => ID, 'Whose it is now.')
  profileId!: string;

  @field(() => JsonScalar, 'The event, in the standard schema.')
  event!: unknown;

  @field(() => DateTime, 'When it was stored.')
  recordedAt!: Instant;

  @field(() => String, 'The data stream that it was sent to.')
  source!: string;

  @field(() => Boolean, 'It came with a public key, or with none.')
  untrusted!: boolean;

  @optionalField(() => ID, 'The import that it was a row of.')
  importId?: string;
}

@objectType('ActivityFeedPage', 'A stretch of the feed.')
class ActivityFeedPageType {
  @field(() => [ActivityFeedItemType], 'Oldest first. There may be none, and yet a next page.')
  nodes!: ActivityFeedItemType[];

  @field(() => PageInfoType, 'Its `endCursor` is always set. Keep it, and ask again later.')
  pageInfo!: PageInfoType;
}

@Resolver()
export class ActivityFeedResolver {
  @Query(() => ActivityFeedPageType, {
    description: 'The events of all people, as they were stored. A restart keeps its cursors good.',
  })
  async activityFeed(
    @Ctx() { app, caller }: GraphqlContext,
    @optionalArg('after', () => String, 'The last `endCursor`.') after: string | null | undefined,
    @arg('first', () => Int, 'How many at most.', 100) first: number,
  ) {
    const { nodes, pageInfo } = await activityFeed(app, caller, { first, after });
    return { nodes: nodes.map((node) => ({ ...node, event: node.data })), pageInfo };
  }
}
