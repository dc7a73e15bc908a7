import { Args, Ctx, FieldResolver, Int, Query, Resolver, Root } from 'type-graphql';
import { loggedPage } from '../../app/access/downloads.ts';
import {
  broadcastTrouble,
  occurrencesOf,
  plannedTimes,
  statusOfBroadcast,
  upcomingOf,
} from '../../app/broadcasts/broadcasts.ts';
import { reachShownTo } from '../../app/broadcasts/recipients.ts';
import { sendsOfExperiences } from '../../app/messages/sends.ts';
import { checkPageSize } from '../../app/paging.ts';
import { resultsOf, seriesOf } from '../../app/results/results.ts';
import type { Broadcast } from '../../domain/broadcast/broadcast.ts';
import { broadcastOf, variantsOfBroadcast } from '../../domain/broadcast/variants.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, asOfArg, idArg } from '../common/decorators.ts';
import { allViewed, lookUp, type Viewed } from '../common/entity.ts';
import { NamedListArgs, pageByName } from '../common/named-list.ts';
import { DateTime } from '../common/scalars.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { TroubleType } from '../jobs/trouble-resolvers.ts';
import { PeriodArgs, ResultsPointType, ResultsType, SeriesArgs } from '../results/result-types.ts';
import { SendArgs, SendPage } from '../sends/send-types.ts';
import {
  ABOUT,
  BroadcastPage,
  BroadcastReachType,
  BroadcastStatusEnum,
  BroadcastType,
  ScheduleType,
} from './broadcast-types.ts';
import { OccurrenceType } from './occurrence-resolver.ts';

@Resolver(() => BroadcastType)
export class BroadcastResolver {
  @Query(() => BroadcastType, {
    nullable: true,
    description: 'One broadcast; by id, a deleted one too.',
  })
  broadcast(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @asOfArg() asOf?: Instant | null,
  ) {
    return lookUp(app.read(caller, asOf), 'broadcasts', id);
  }

  @Query(() => BroadcastPage, { description: 'Broadcasts, oldest first.' })
  broadcasts(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => NamedListArgs) args: NamedListArgs,
    @asOfArg() asOf?: Instant | null,
  ) {
    return pageByName(app.read(caller, asOf), 'broadcasts', args, app.limits);
  }

  @Query(() => [DateTime], { description: 'The first five times of a schedule, from now on.' })
  previewSchedule(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('schedule', () => ScheduleType, 'It need not be saved.') schedule: ScheduleType,
  ) {
    return plannedTimes(app, caller, schedule);
  }

  @FieldResolver(() => BroadcastStatusEnum, { description: 'Where it is in its life.' })
  status(@Root() broadcast: Broadcast, @Ctx() { app }: GraphqlContext) {
    return statusOfBroadcast(app, broadcast);
  }

  @FieldResolver(() => AudienceType, { description: ABOUT.audience })
  audience(@Root() { catalog, audienceId }: Viewed<Broadcast>) {
    return lookUp(catalog, 'audiences', audienceId);
  }

  @FieldResolver(() => [ExperienceType], { description: 'Its variants, in order.' })
  experiences(@Root() broadcast: Viewed<Broadcast>) {
    return allViewed(broadcast.catalog, variantsOfBroadcast(broadcast.catalog, broadcast));
  }

  @FieldResolver(() => BroadcastType, {
    nullable: true,
    description: 'It goes only to those who got this one, and did not open it.',
  })
  followsUp(@Root() { catalog, unopenedOf }: Viewed<Broadcast>) {
    return lookUp(catalog, 'broadcasts', unopenedOf?.broadcastId ?? null);
  }

  @FieldResolver(() => DateTime, {
    nullable: true,
    description: "The time of its next occurrence, in the account's zone.",
  })
  nextAt(@Root() broadcast: Broadcast, @Ctx() { app }: GraphqlContext) {
    return upcomingOf(app, broadcast)?.scheduledAt;
  }

  @FieldResolver(() => [OccurrenceType], {
    description: 'Its occurrences, newest first, up to the last 200. Always current.',
  })
  occurrences(
    @Root() broadcast: Broadcast,
    @Ctx() { app }: GraphqlContext,
    @arg('first', () => Int, 'How many.', 20) first: number,
  ) {
    checkPageSize(first, app.limits);
    return occurrencesOf(app, broadcast).slice(0, first);
  }

  @FieldResolver(() => [BroadcastReachType], {
    description: 'Who would get it if it began now, and who not. It reads the whole audience.',
  })
  reach(@Root() broadcast: Broadcast, @Ctx() { app, caller }: GraphqlContext) {
    return reachShownTo(app, caller, broadcast);
  }

  @FieldResolver(() => SendPage, {
    description: 'The sends of all its variants, newest first. Always current.',
  })
  sends(
    @Root() { id, name, experienceIds }: Broadcast,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => SendArgs) filter: SendArgs,
  ) {
    const reading = sendsOfExperiences(app, caller, experienceIds, filter);
    return loggedPage(app, caller, { ...filter, list: 'sends', of: { id, name } }, reading);
  }

  @FieldResolver(() => ResultsType, { description: 'The results of all its variants together.' })
  results(
    @Root() broadcast: Broadcast,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PeriodArgs) period: PeriodArgs,
  ) {
    return resultsOf(app, caller, broadcast, period);
  }

  @FieldResolver(() => [ResultsPointType], { description: 'Its results over time, oldest first.' })
  resultsSeries(
    @Root() broadcast: Broadcast,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => SeriesArgs) input: SeriesArgs,
  ) {
    return seriesOf(app, caller, broadcast, input);
  }

  @FieldResolver(() => TroubleType, {
    nullable: true,
    description: 'Why it reaches nobody now, though it is under way. Always current.',
  })
  trouble(@Root() broadcast: Broadcast, @Ctx() { app, caller }: GraphqlContext) {
    return broadcastTrouble(app, caller, broadcast);
  }
}

@Resolver(() => ExperienceType)
export class ExperienceBroadcastResolver {
  @FieldResolver(() => BroadcastType, { nullable: true, description: 'What it is a variant of.' })
  broadcast(@Root() { catalog, id }: Viewed<Experience>) {
    return lookUp(catalog, 'broadcasts', broadcastOf(catalog, id)?.id ?? null);
  }
}
