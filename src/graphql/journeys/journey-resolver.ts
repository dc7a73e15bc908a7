import { Args, Ctx, FieldResolver, ID, Int, Query, Resolver, Root } from 'type-graphql';
import { loggedPage } from '../../app/access/downloads.ts';
import { experienceTrouble } from '../../app/jobs/health.ts';
import { problemsOfDraft } from '../../app/journeys/problems.ts';
import { countsOfJourney, runsOfJourney } from '../../app/journeys/runs.ts';
import { sendsOfExperiences } from '../../app/messages/sends.ts';
import { liftOfJourney } from '../../app/results/lift.ts';
import { resultsOf, seriesOf } from '../../app/results/results.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { definitionAsInput, triggerAsInput } from '../../domain/journey/definition-input.ts';
import { awaitedAsInput } from '../../domain/journey/event-match-input.ts';
import type { Journey } from '../../domain/journey/journey.ts';
import { hasUnpublishedChanges } from '../../domain/journey/lifecycle.ts';
import { journeyOf } from '../../domain/journey/ownership.ts';
import { stepsAsInput } from '../../domain/journey/step-input.ts';
import { trackedResponses } from '../../domain/results/tracked.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { asOfArg, field, idArg, objectType, optionalArg } from '../common/decorators.ts';
import { lookUp, type Viewed } from '../common/entity.ts';
import { NamedListArgs, pageByName } from '../common/named-list.ts';
import { JsonScalar } from '../common/scalars.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { TroubleType } from '../jobs/trouble-resolvers.ts';
import { LiftType, toLiftType } from '../results/lift-resolver.ts';
import { PeriodArgs, ResultsPointType, ResultsType, SeriesArgs } from '../results/result-types.ts';
import { SendArgs, SendPage } from '../sends/send-types.ts';
import { ABOUT, JourneyPage, JourneyType, ProblemType, TriggerType } from './journey-types.ts';
import { CountsType, RunArgs, RunPage } from './run-types.ts';
import { AwaitedType } from './step-types.ts';

@objectType('JourneyMessage', 'A send step as it was published, with its sends and results.')
class MessageType {
  @field(() => ID, "The step's id.")
  stepId!: string;

  @field(() => ExperienceType, 'Its message.')
  experience!: Experience;

  @field(
    () => [String],
    'Which of `open`, `click`, `unsubscribe`, `bounce` and `complaint` Baton can see of it.',
  )
  tracked!: readonly string[];
}

function messagesOf({ catalog, createdAt, messages }: Viewed<Journey>) {
  return {
    createdAt,
    experienceIds: messages.map(({ experienceId }) => experienceId),
    trackedIn(id: string) {
      const message = catalog.experiences.get(id);
      return message ? trackedResponses(message) : [];
    },
  };
}

@Resolver(() => JourneyType)
export class JourneyResolver {
  @Query(() => JourneyType, {
    nullable: true,
    description: 'One journey; by id, a deleted one too.',
  })
  journey(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @asOfArg() asOf?: Instant | null,
  ) {
    return lookUp(app.read(caller, asOf), 'journeys', id);
  }

  @Query(() => JourneyPage, { description: 'Journeys, oldest first.' })
  journeys(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => NamedListArgs) args: NamedListArgs,
    @asOfArg() asOf?: Instant | null,
  ) {
    return pageByName(app.read(caller, asOf), 'journeys', args, app.limits);
  }

  @FieldResolver(() => TriggerType, { description: ABOUT.trigger })
  trigger(@Root() { trigger }: Journey) {
    return triggerAsInput(trigger);
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: ABOUT.audience })
  audience(@Root() { catalog, audienceId }: Viewed<Journey>) {
    return lookUp(catalog, 'audiences', audienceId);
  }

  @FieldResolver(() => AudienceType, { nullable: true, description: ABOUT.goal })
  goal(@Root() { catalog, goalId }: Viewed<Journey>) {
    return lookUp(catalog, 'audiences', goalId);
  }

  @FieldResolver(() => [AwaitedType], { description: ABOUT.exitOn })
  exitOn(@Root() { exitOn }: Journey) {
    return exitOn.map(awaitedAsInput);
  }

  @FieldResolver(() => JsonScalar, { description: 'The whole tree, as a list of `StepInput`.' })
  steps(@Root() { steps }: Journey) {
    return stepsAsInput(steps);
  }

  @FieldResolver(() => Int, { nullable: true, description: 'How many versions were published.' })
  publishedVersion(@Root() { published }: Journey) {
    return published?.number;
  }

  @FieldResolver(() => JsonScalar, {
    nullable: true,
    description: 'A published version, as the `UpdateJourneyInput` that would make it the draft.',
  })
  published(
    @Root() { id, published }: Journey,
    @Ctx() { app }: GraphqlContext,
    @optionalArg('version', () => Int, 'The latest, unless given.') number?: number | null,
  ) {
    const version =
      number == null ? published : app.models.journeys.history.versionsOf(id)[number - 1];
    return version && definitionAsInput(version);
  }

  @FieldResolver(() => Boolean, {
    description: 'Whether the draft differs from what is published.',
  })
  hasUnpublishedChanges(@Root() journey: Journey) {
    return hasUnpublishedChanges(journey);
  }

  @FieldResolver(() => [ProblemType], { description: "The draft's, errors first. Always current." })
  problems(@Root() { id }: Journey, @Ctx() { app, caller }: GraphqlContext) {
    return problemsOfDraft(app, caller, id);
  }

  @FieldResolver(() => [MessageType], { description: 'Its published messages, oldest first.' })
  messages(@Root() { catalog, messages }: Viewed<Journey>) {
    return messages.map(({ stepId, experienceId }) => {
      const experience = lookUp(catalog, 'experiences', experienceId);
      return { stepId, experience, tracked: experience ? trackedResponses(experience) : [] };
    });
  }

  @FieldResolver(() => CountsType, { description: 'Where its runs are. Always current.' })
  counts(@Root() journey: Journey, @Ctx() { app, caller }: GraphqlContext) {
    return countsOfJourney(app, caller, journey);
  }

  @FieldResolver(() => RunPage, { description: 'Its runs, newest first. Always current.' })
  runs(
    @Root() journey: Journey,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => RunArgs) request: RunArgs,
  ) {
    const reading = runsOfJourney(app, caller, journey, request);
    return loggedPage(app, caller, { ...request, list: 'runs', of: journey }, reading);
  }

  @FieldResolver(() => SendPage, { description: 'The sends of all its steps, newest first.' })
  sends(
    @Root() journey: Viewed<Journey>,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => SendArgs) filter: SendArgs,
  ) {
    const reading = sendsOfExperiences(app, caller, messagesOf(journey).experienceIds, filter);
    return loggedPage(app, caller, { ...filter, list: 'sends', of: journey }, reading);
  }

  @FieldResolver(() => ResultsType, {
    description:
      'The results of all its messages together. A rate leaves out those that do not track it.',
  })
  results(
    @Root() journey: Viewed<Journey>,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PeriodArgs) period: PeriodArgs,
  ) {
    return resultsOf(app, caller, messagesOf(journey), period);
  }

  @FieldResolver(() => [ResultsPointType], { description: 'Its results over time, oldest first.' })
  resultsSeries(
    @Root() journey: Viewed<Journey>,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => SeriesArgs) input: SeriesArgs,
  ) {
    return seriesOf(app, caller, messagesOf(journey), input);
  }

  @FieldResolver(() => LiftType, {
    description: 'Its effect on those whom it first sent marketing, or would have, in a period.',
  })
  async lift(
    @Root() journey: Journey,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PeriodArgs) period: PeriodArgs,
  ) {
    return toLiftType(await liftOfJourney(app, caller, journey, period));
  }

  @FieldResolver(() => TroubleType, {
    nullable: true,
    description: 'Why its messages do not leave, though it is running. Always current.',
  })
  trouble(@Root() { messages }: Journey, @Ctx() { app, caller }: GraphqlContext) {
    const troubles = messages.map(({ experienceId }) =>
      experienceTrouble(app, caller, experienceId),
    );
    return troubles.find((trouble) => trouble !== undefined);
  }
}

@Resolver(() => ExperienceType)
export class ExperienceJourneyResolver {
  @FieldResolver(() => JourneyType, { nullable: true, description: 'What it is a step of.' })
  journey(@Root() { catalog, id }: Viewed<Experience>) {
    return lookUp(catalog, 'journeys', journeyOf(catalog, id)?.id ?? null);
  }
}
