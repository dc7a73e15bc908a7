import { Args, Ctx, FieldResolver, Mutation, Query, Resolver, Root } from 'type-graphql';
import { usualFields } from '../../app/audiences/member-table.ts';
import { topicDetails } from '../../app/profiles/details.ts';
import { isLive } from '../../domain/catalog/entity.ts';
import { find } from '../../domain/catalog/lookup.ts';
import { dependentsOf } from '../../domain/catalog/references.ts';
import { createTopic, deleteTopic, updateTopic } from '../../domain/topic/commands.ts';
import { type Topic, topicOf } from '../../domain/topic/topic.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { DependentType } from '../audiences/audience-types.ts';
import { BroadcastType } from '../broadcasts/broadcast-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, asOfArg, expectedVersionArg, idArg } from '../common/decorators.ts';
import { changed, created, pageOfKind, type Viewed } from '../common/entity.ts';
import { PageArgs } from '../common/paging.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { ExportType } from '../exports/export-types.ts';
import { ProfileType } from '../profiles/profile-types.ts';
import {
  CreateTopicInput,
  TopicChoiceType,
  TopicPage,
  TopicType,
  UnknownConsentKeyType,
  UpdateTopicInput,
} from './topic-types.ts';

@Resolver(() => TopicType)
class TopicResolver {
  @Query(() => TopicType, { nullable: true, description: 'One topic.' })
  topic(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @asOfArg() asOf?: number | null,
  ) {
    return find(app.read(caller, asOf), 'topics', id);
  }

  @Query(() => TopicPage, { description: 'Topics, oldest first.' })
  topics(@Ctx() { app, caller }: GraphqlContext, @Args(() => PageArgs) page: PageArgs) {
    return pageOfKind(app.read(caller), 'topics', page, app.limits, isLive);
  }

  @Query(() => [UnknownConsentKeyType], {
    description: 'The keys under `consent` that events have answered, and that stop nothing yet.',
  })
  unknownConsentKeys(@Ctx() { app, caller }: GraphqlContext) {
    const catalog = app.read(caller);
    return [...app.models.profiles.fields.consentKeys]
      .filter(([key]) => !find(catalog, 'topics', key))
      .map(([key, { yes, no }]) => ({ key, yes, no }));
  }

  @Query(() => [String], {
    description: 'The columns of a download that names none. They hold every topic, and any pause.',
  })
  usualDownloadFields(@Ctx() { app, caller }: GraphqlContext) {
    app.authorize(caller, 'read');
    return usualFields(app);
  }

  @Mutation(() => TopicType, {
    description: 'Makes a topic. What people have already said under its slug counts at once.',
  })
  createTopic(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateTopicInput, 'The new topic.') input: CreateTopicInput,
  ) {
    return created(context, 'topics', createTopic(input));
  }

  @Mutation(() => TopicType, { description: 'Changes a topic. Whoever said no stays out.' })
  updateTopic(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateTopicInput, 'The changes.') input: UpdateTopicInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'topics', id, updateTopic(id, input, expectedVersion));
  }

  @Mutation(() => TopicType, {
    description: "Deletes one that nothing uses. People's choices stay under its slug.",
  })
  deleteTopic(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'topics', id, deleteTopic(id));
  }

  @FieldResolver(() => [DependentType], { description: 'What uses it.' })
  dependents(@Root() { id }: Topic, @Ctx() { app, caller }: GraphqlContext) {
    return dependentsOf(app.read(caller), id);
  }
}

@Resolver(() => ProfileType)
class ProfileTopicsResolver {
  @FieldResolver(() => [TopicChoiceType], { description: 'One entry for each topic.' })
  topics(@Root() person: Person) {
    return topicDetails(person);
  }
}

type WithTopic = Partial<Viewed<object>> & { readonly topicId: string | null };

function topicResolverFor(type: new () => object) {
  @Resolver(() => type)
  class TopicOfResolver {
    @FieldResolver(() => TopicType, {
      nullable: true,
      description: 'It leaves out those who do not want this topic.',
    })
    topic(@Root() owner: WithTopic, @Ctx() { app }: GraphqlContext) {
      return topicOf(owner.catalog ?? app.catalog, owner);
    }
  }
  return TopicOfResolver;
}

export const TOPIC_RESOLVERS = [
  TopicResolver,
  ProfileTopicsResolver,
  ...[ExperienceType, BroadcastType, ExportType].map(topicResolverFor),
];
