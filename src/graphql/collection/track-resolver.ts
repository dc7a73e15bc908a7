import { Ctx, Int, Mutation, Query, Resolver } from 'type-graphql';
import { collect, recentRejections } from '../../app/collection/collect.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, objectType } from '../common/decorators.ts';
import { DateTime, JsonScalar } from '../common/scalars.ts';

@objectType('Rejection', 'An event or a product that was refused.')
class RejectionType {
  @field(() => Int, 'Its place in the batch, from 0.')
  index!: number;

  @field(() => String, 'Why.')
  reason!: string;
}

@objectType('TrackResult', 'What became of a batch of events or products.')
export class TrackResultType {
  @field(() => Int, 'How many were stored.')
  accepted!: number;

  @field(() => Int, 'How many had been sent before, by their `messageId`, or changed no product.')
  duplicates!: number;

  @field(() => Int, 'How many were refused.')
  rejectedCount!: number;

  @field(() => [RejectionType], 'The first 1,000 that were refused.')
  rejected!: RejectionType[];
}

@objectType('RecentRejection', 'An event that this node refused lately.')
class RecentRejectionType {
  @field(() => DateTime, 'When it arrived.')
  at!: Instant;

  @field(() => String, 'The data stream that it was sent to.')
  source!: string;

  @field(() => String, 'The name of the key that sent it.')
  sender!: string;

  @field(() => String, 'Why it was refused.')
  reason!: string;
}

@Resolver()
export class TrackResolver {
  @Mutation(() => TrackResultType, {
    description: 'Stores the good events of a batch, and gives the reason for each bad one.',
  })
  track(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('events', () => [JsonScalar], 'Standard-schema events.') events: unknown[],
    @arg('source', () => String, 'The data stream to file them under.', 'default') source: string,
    @arg('dryRun', () => Boolean, 'Check them, and store nothing.', false) dryRun: boolean,
  ) {
    return collect(app, caller, events, { source, dryRun });
  }

  @Query(() => [RecentRejectionType], { description: 'Newest first. They are kept in memory.' })
  recentRejections(@Ctx() { app, caller }: GraphqlContext) {
    return recentRejections(app, caller);
  }
}
