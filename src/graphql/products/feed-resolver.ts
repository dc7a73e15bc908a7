import { Ctx, FieldResolver, Int, Mutation, Query, Resolver, Root } from 'type-graphql';
import { findJob, retryJob } from '../../app/jobs/jobs.ts';
import { jobIdOfFeed, markMissingOutOfStock, missingFrom } from '../../app/products/feeds.ts';
import { allLive, find, get } from '../../domain/catalog/lookup.ts';
import * as commands from '../../domain/product/feed/commands.ts';
import type { ProductFeed } from '../../domain/product/feed/feed.ts';
import { nextReadingAt } from '../../domain/product/feed/reading.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, expectedVersionArg, idArg } from '../common/decorators.ts';
import { changed, created } from '../common/entity.ts';
import { DateTime } from '../common/scalars.ts';
import { JobType } from '../jobs/job-types.ts';
import {
  CreateProductFeedInput,
  FeedReadingType,
  MissingProductsType,
  ProductFeedType,
  UpdateProductFeedInput,
} from './feed-types.ts';

const sealOf =
  ({ app }: GraphqlContext) =>
  (text: string) =>
    app.vault.seal(text);

@Resolver(() => ProductFeedType)
export class ProductFeedResolver {
  @Query(() => ProductFeedType, { nullable: true, description: 'One product feed.' })
  productFeed(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return find(app.read(caller), 'productFeeds', id);
  }

  @Query(() => [ProductFeedType], { description: 'The product feeds, oldest first.' })
  productFeeds(@Ctx() { app, caller }: GraphqlContext) {
    return allLive(app.read(caller), 'productFeeds');
  }

  @Mutation(() => ProductFeedType, { description: 'Adds a feed, which is then read at once.' })
  createProductFeed(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateProductFeedInput, 'The new feed.') input: CreateProductFeedInput,
  ) {
    return created(context, 'productFeeds', commands.createProductFeed(input, sealOf(context)));
  }

  @Mutation(() => ProductFeedType, { description: 'Changes a feed, which is then read at once.' })
  updateProductFeed(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateProductFeedInput, 'What changes.') input: UpdateProductFeedInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    const command = commands.updateProductFeed(id, input, sealOf(context), expectedVersion);
    return changed(context, 'productFeeds', id, command);
  }

  @Mutation(() => ProductFeedType, { description: 'Deletes a feed. Its products stay.' })
  deleteProductFeed(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'productFeeds', id, commands.deleteProductFeed(id));
  }

  @Mutation(() => ProductFeedType, { description: 'Has a feed read now, by its `job`.' })
  async runProductFeed(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    app.authorize(caller, 'edit');
    const feed = get(app.catalog, 'productFeeds', id);
    await retryJob(app, caller, jobIdOfFeed(feed));
    return feed;
  }

  @Mutation(() => Int, {
    description: "Marks a feed's missing products out of stock, and counts them.",
  })
  markMissingOutOfStock(@Ctx() { app, caller }: GraphqlContext, @idArg('feed') id: string) {
    return markMissingOutOfStock(app, caller, id);
  }

  @FieldResolver(() => FeedReadingType, {
    nullable: true,
    description: 'The last that got through the file.',
  })
  lastReading(@Ctx() { app }: GraphqlContext, @Root() { id }: ProductFeed) {
    return app.models.productFeeds.lastReading(id);
  }

  @FieldResolver(() => DateTime, { description: 'When its schedule, or a sale, next has it read.' })
  nextReadingAt(@Ctx() { app }: GraphqlContext, @Root() feed: ProductFeed) {
    return nextReadingAt(feed, app.models.productFeeds.lastReading(feed.id));
  }

  @FieldResolver(() => MissingProductsType, { description: 'What has left it lately.' })
  missing(@Ctx() { app }: GraphqlContext, @Root() feed: ProductFeed) {
    return missingFrom(app, feed);
  }

  @FieldResolver(() => JobType, {
    nullable: true,
    description: 'It reads the feed, and has the error if that fails.',
  })
  job(@Ctx() { app, caller }: GraphqlContext, @Root() feed: ProductFeed) {
    return findJob(app, caller, jobIdOfFeed(feed));
  }
}
