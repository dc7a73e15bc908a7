import { Ctx, FieldResolver, Int, Mutation, Query, Resolver, Root } from 'type-graphql';
import { may } from '../../app/access/permissions.ts';
import type { Rehearsal } from '../../app/journeys/rehearsal/rehearsal.ts';
import {
  cancelRehearsal,
  findRehearsal,
  latestRehearsal,
  rehearseJourney,
} from '../../app/journeys/rehearsal/rehearsals.ts';
import { countsBySteps } from '../../app/journeys/runs.ts';
import { lookUpPerson } from '../../app/profiles/lookup.ts';
import type { Instant } from '../../domain/common/time.ts';
import { definitionAsInput } from '../../domain/journey/definition-input.ts';
import type { Journey } from '../../domain/journey/journey.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, idArg } from '../common/decorators.ts';
import { DateTime, JsonScalar } from '../common/scalars.ts';
import { JourneyType } from './journey-types.ts';
import { DayCountType, MessageTallyType, RehearsalType, SampleType } from './rehearsal-types.ts';
import { CountsType } from './run-types.ts';

@Resolver(() => RehearsalType)
export class RehearsalResolver {
  @Mutation(() => RehearsalType, {
    description: 'Starts a rehearsal of the draft. It records nothing, and sends nothing.',
  })
  rehearseJourney(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @arg('from', () => DateTime, 'The journey is taken to be published at this time.')
    from: Instant,
    @arg('to', () => DateTime, 'The end of the period, or now if that is earlier.') to: Instant,
  ) {
    return rehearseJourney(app, caller, id, { from, to });
  }

  @Mutation(() => RehearsalType, { description: 'Stops a rehearsal where it is.' })
  cancelRehearsal(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return cancelRehearsal(app, caller, id);
  }

  @Query(() => RehearsalType, { nullable: true, description: "One of this node's last twenty." })
  rehearsal(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return findRehearsal(app, caller, id);
  }

  @FieldResolver(() => Boolean, { description: 'Whether it has stopped, in any way.' })
  finished(@Root() { status }: Rehearsal) {
    return status !== 'RUNNING';
  }

  @FieldResolver(() => DateTime, { description: 'The start of its period.' })
  from(@Root() { script }: Rehearsal) {
    return script.from;
  }

  @FieldResolver(() => DateTime, { description: 'The end of its period.' })
  to(@Root() { script }: Rehearsal) {
    return script.to;
  }

  @FieldResolver(() => JsonScalar, {
    description: 'The draft that it ran, as `UpdateJourneyInput`.',
  })
  draft(@Root() { script }: Rehearsal) {
    return definitionAsInput(script.version);
  }

  @FieldResolver(() => CountsType, { description: 'Where the runs were when the period ended.' })
  counts(@Root() { findings, script }: Rehearsal) {
    return countsBySteps(findings.counts, script.version);
  }

  @FieldResolver(() => Int, { description: 'How many messages would really have left.' })
  messages(@Root() { findings }: Rehearsal) {
    return findings.messages;
  }

  @FieldResolver(() => [DayCountType], { description: 'Those, on each day that has any.' })
  messagesByDay(@Root() { findings }: Rehearsal) {
    return findings.messagesByDay;
  }

  @FieldResolver(() => [MessageTallyType], { description: "What became of each step's messages." })
  outcomes(@Root() { findings }: Rehearsal) {
    return findings.messageTallies;
  }

  @FieldResolver(() => [SampleType], {
    description:
      'Up to twelve runs, of different kinds. None without the right to see personal data.',
  })
  samples(@Root() { findings }: Rehearsal, @Ctx() { app, caller }: GraphqlContext) {
    if (!may(caller, 'seePeople')) return [];
    return findings.samples.flatMap(({ profileId, run, steps }) => {
      const profile = lookUpPerson(app, caller, { key: 'id', value: profileId });
      return profile ? { profile, trigger: run.trigger, ending: run.ended?.code, steps } : [];
    });
  }
}

@Resolver(() => JourneyType)
export class JourneyRehearsalResolver {
  @FieldResolver(() => RehearsalType, { nullable: true, description: 'Its latest on this node.' })
  lastRehearsal(@Root() { id }: Journey, @Ctx() { app, caller }: GraphqlContext) {
    return latestRehearsal(app, caller, id);
  }
}
