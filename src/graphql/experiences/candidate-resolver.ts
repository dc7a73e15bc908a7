import {
  Args,
  ArgsType,
  Ctx,
  FieldResolver,
  Float,
  ID,
  Int,
  Query,
  Resolver,
  Root,
  Subscription,
} from 'type-graphql';
import {
  type Candidates,
  listCandidates,
  recentMetrics,
  watchCandidates,
} from '../../app/configuration/candidates.ts';
import type { Candidate, CandidateFilter } from '../../domain/experience/candidates.ts';
import type { GraphqlContext } from '../common/context.ts';
import { field, objectType, optionalField } from '../common/decorators.ts';
import { allViewed, type Viewed, viewed } from '../common/entity.ts';
import { JsonScalar } from '../common/scalars.ts';
import { ExperienceType } from './experience-types.ts';

@objectType('CandidatePriority', 'The weights that order a candidate. Higher goes first.')
class CandidatePriorityType {
  @field(() => Int, "Its campaign's weight among campaigns.")
  campaign!: number;

  @field(() => Int, "Its stage's weight in the campaign.")
  stage!: number;

  @field(() => Int, 'Its weight in the stage.')
  experience!: number;
}

@objectType('Metrics', 'How an experience has done.')
class MetricsType {
  @field(() => Int, 'How often it was delivered.')
  impressions!: number;

  @field(() => Int, 'How many conversions it led to.')
  conversions!: number;

  @field(() => Float, 'Conversions per impression.')
  conversionRate!: number;
}

@objectType('Candidate', 'A published experience that is in its dates.')
class CandidateType {
  @field(() => [ID], 'Campaign first, then stage. Empty for an orphan.')
  ancestorIds!: string[];

  @field(() => CandidatePriorityType, 'The weights that order it.')
  priority!: CandidatePriorityType;

  @field(() => JsonScalar, "The vehicle's detail with its override.")
  attributes!: unknown;
}

@ArgsType()
class CandidateArgs implements CandidateFilter {
  @optionalField(() => String, "Only this provider's.")
  vehicle?: string | null;

  @optionalField(() => String, "Only this channel's.")
  channel?: string | null;
}

@Resolver(() => CandidateType)
export class CandidateResolver {
  @Query(() => [CandidateType], { description: 'What can be served now, best first.' })
  candidates(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => CandidateArgs) filter: CandidateArgs,
  ) {
    const { catalog, candidates } = listCandidates(app, caller, filter);
    return allViewed(catalog, candidates);
  }

  @Subscription(() => [CandidateType], {
    description: 'The candidates again, whenever they change.',
    subscribe: ({ args, context }) => watchCandidates(context.app, context.caller, args),
  })
  candidatesChanged(
    @Root() { catalog, candidates }: Candidates,
    @Args(() => CandidateArgs) _filter: CandidateArgs,
  ) {
    return allViewed(catalog, candidates);
  }

  @FieldResolver(() => ExperienceType, { description: 'The experience.' })
  experience(@Root() { catalog, experience }: Viewed<Candidate>) {
    return viewed(catalog, experience);
  }

  @FieldResolver(() => MetricsType, { description: 'Of the last six hours.' })
  metrics(@Root() { experience }: Candidate, @Ctx() { app, caller }: GraphqlContext) {
    return recentMetrics(app, caller, experience.id);
  }
}
