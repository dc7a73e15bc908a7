import { Args, Ctx, FieldResolver, Mutation, Query, Resolver, Root } from 'type-graphql';
import { experienceFilter } from '../../app/configuration/experiences.ts';
import type { Instant } from '../../domain/common/time.ts';
import { createExperience, updateExperience } from '../../domain/experience/commands.ts';
import type {
  Experience,
  ExperienceStatus,
  OriginKind,
} from '../../domain/experience/experience.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import { segmentOf } from '../audiences/segments.ts';
import { StageType } from '../campaigns/stage-types.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  asOfArg,
  expectedVersionArg,
  idArg,
  includeDeletedArg,
  optionalArg,
} from '../common/decorators.ts';
import { changed, created, lookUp, pageOfKind, type Viewed, viewed } from '../common/entity.ts';
import { PageArgs } from '../common/paging.ts';
import {
  ABOUT,
  CreateExperienceInput,
  ExperiencePage,
  ExperienceStatusEnum,
  ExperienceType,
  OriginEnum,
  UpdateExperienceInput,
} from './experience-types.ts';
import { VehicleType } from './vehicle-types.ts';

@Resolver(() => ExperienceType)
export class ExperienceResolver {
  @Query(() => ExperienceType, {
    nullable: true,
    description: 'One experience; by id, a deleted one too.',
  })
  experience(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @asOfArg() asOf?: Instant | null,
  ) {
    return lookUp(app.read(caller, asOf), 'experiences', id);
  }

  @Query(() => ExperiencePage, { description: 'Experiences, oldest first.' })
  experiences(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
    @includeDeletedArg() includeDeleted: boolean,
    @optionalArg('provider', () => String, "Only this provider's.") provider?: string | null,
    @optionalArg('orphan', () => Boolean, 'Only those in no stage, or only those in one.')
    orphan?: boolean | null,
    @optionalArg('status', () => ExperienceStatusEnum, 'Only those with this status.')
    status?: ExperienceStatus | null,
    @asOfArg() asOf?: Instant | null,
    @optionalArg('origin', () => OriginEnum, 'Only those that this sets off.')
    origin?: OriginKind | null,
  ) {
    const catalog = app.read(caller, asOf);
    const keep = experienceFilter({ includeDeleted, provider, orphan, status, origin });
    return pageOfKind(catalog, 'experiences', page, app.limits, keep);
  }

  @Mutation(() => ExperienceType, { description: 'Makes a draft experience.' })
  createExperience(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateExperienceInput, 'The new experience.') input: CreateExperienceInput,
  ) {
    return created(context, 'experiences', createExperience(input));
  }

  @Mutation(() => ExperienceType, { description: 'Changes an experience.' })
  @confirmable()
  updateExperience(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateExperienceInput, 'The changes.') input: UpdateExperienceInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'experiences', id, updateExperience(id, input, expectedVersion));
  }

  @FieldResolver(() => StageType, { nullable: true, description: 'An orphan has none.' })
  stage(@Root() { catalog, stageId }: Viewed<Experience>) {
    return lookUp(catalog, 'stages', stageId);
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: ABOUT.audience })
  audience(@Root() { catalog, audienceId }: Viewed<Experience>) {
    return lookUp(catalog, 'audiences', audienceId);
  }

  @FieldResolver(() => VehicleType, { description: ABOUT.vehicle })
  vehicle(@Root() { catalog, vehicle }: Viewed<Experience>) {
    return viewed(catalog, { ...vehicle, providerSlug: vehicle.providerId });
  }

  @FieldResolver(() => ExperienceType, { nullable: true, description: ABOUT.after })
  after(@Root() { catalog, afterId }: Viewed<Experience>) {
    return lookUp(catalog, 'experiences', afterId);
  }

  @FieldResolver(() => AudienceType, {
    nullable: true,
    description: 'Whom it targets now, from its first publish on.',
  })
  targetSegment(@Root() experience: Viewed<Experience>) {
    return segmentOf(experience, 'TARGET');
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: 'Everyone who has had it.' })
  decisionSegment(@Root() experience: Viewed<Experience>) {
    return segmentOf(experience, 'DECISION');
  }
}
