import { Args, Ctx, FieldResolver, Query, Resolver, Root } from 'type-graphql';
import { declinesOfPerson, lookUpRun, runsOfPerson, stepsOfRun } from '../../app/journeys/runs.ts';
import { lookUpPerson } from '../../app/profiles/lookup.ts';
import type { TimelineEntry } from '../../app/profiles/timeline.ts';
import { textAt } from '../../domain/activity/activity.ts';
import { isRunEvent } from '../../domain/journey/run/events.ts';
import type { Decline, Run, Visit } from '../../domain/journey/run/run.ts';
import { DECLINES, ENDINGS } from '../../domain/journey/run/words.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { GraphqlContext } from '../common/context.ts';
import { idArg } from '../common/decorators.ts';
import { lookUp } from '../common/entity.ts';
import { PageArgs } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';
import { ProfileType } from '../profiles/profile-types.ts';
import { TimelineEntryType } from '../profiles/timeline-resolver.ts';
import { SendType } from '../sends/send-types.ts';
import { JourneyType } from './journey-types.ts';
import { DeclineType, EndingEnum, RunPage, RunStepType, RunType } from './run-types.ts';

@Resolver(() => RunType)
export class RunResolver {
  @Query(() => RunType, { nullable: true, description: 'One run, unless its person was erased.' })
  run(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return lookUpRun(app, caller, id);
  }

  @FieldResolver(() => JourneyType, { description: 'What it is a run of.' })
  journey(@Root() { journeyId }: Run, @Ctx() { app, caller }: GraphqlContext) {
    return lookUp(app.read(caller), 'journeys', journeyId);
  }

  @FieldResolver(() => ProfileType, { nullable: true, description: 'Whose it is.' })
  profile(@Root() { owner }: Run, @Ctx() { app, caller }: GraphqlContext) {
    return lookUpPerson(app, caller, { key: 'id', value: owner });
  }

  @FieldResolver(() => EndingEnum, { nullable: true, description: 'Null while it is open.' })
  ending(@Root() { ended }: Run) {
    return ended?.code;
  }

  @FieldResolver(() => DateTime, { nullable: true, description: 'When it ended.' })
  endedAt(@Root() { ended }: Run) {
    return ended?.at;
  }

  @FieldResolver(() => String, { nullable: true, description: 'Why it ended, in words.' })
  reason(@Root() { ended }: Run) {
    return ended && ENDINGS[ended.code];
  }

  @FieldResolver(() => [RunStepType], { description: 'The steps that it has come to, in order.' })
  steps(@Root() run: Run, @Ctx() { app, caller }: GraphqlContext) {
    return stepsOfRun(app, caller, run);
  }
}

@Resolver(() => RunStepType)
export class RunStepResolver {
  @FieldResolver(() => SendType, { nullable: true, description: "A send step's message." })
  send(@Root() { sendId }: Visit, @Ctx() { app }: GraphqlContext) {
    return sendId === undefined ? undefined : app.models.messages.table.get(sendId);
  }
}

@Resolver(() => DeclineType)
export class DeclineResolver {
  @FieldResolver(() => JourneyType, { description: 'What it would have been a run of.' })
  journey(@Root() { journeyId }: Decline, @Ctx() { app, caller }: GraphqlContext) {
    return lookUp(app.read(caller), 'journeys', journeyId);
  }

  @FieldResolver(() => String, { description: 'Why, in words.' })
  reason(@Root() { code }: Decline) {
    return DECLINES[code];
  }
}

@Resolver(() => ProfileType)
export class ProfileRunsResolver {
  @FieldResolver(() => RunPage, { description: 'Their runs, newest first. Always current.' })
  runs(
    @Root() { profile }: Person,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
  ) {
    return runsOfPerson(app, caller, profile, page);
  }

  @FieldResolver(() => [DeclineType], {
    description: "Each journey's latest trigger of theirs, where that started no run.",
  })
  declinedRuns(@Root() { profile }: Person, @Ctx() { app, caller }: GraphqlContext) {
    return declinesOfPerson(app, caller, profile);
  }
}

@Resolver(() => TimelineEntryType)
export class TimelineRunResolver {
  @FieldResolver(() => RunType, { nullable: true, description: 'The run that it is a fact of.' })
  run(@Root() { kind, type, data }: TimelineEntry, @Ctx() { app, caller }: GraphqlContext) {
    const id = kind === 'DELIVERY' && isRunEvent({ type }) ? textAt(data, 'runId') : undefined;
    return id === undefined ? undefined : lookUpRun(app, caller, id);
  }

  @FieldResolver(() => DeclineType, { nullable: true, description: 'For a `RunDeclined`.' })
  declinedRun(@Root() { type, data }: TimelineEntry) {
    return type === 'RunDeclined' ? data : undefined;
  }
}
