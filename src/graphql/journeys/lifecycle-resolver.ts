import { Ctx, Mutation, Resolver } from 'type-graphql';
import { createJourney, duplicateJourney, updateJourney } from '../../domain/journey/commands.ts';
import {
  deleteJourney,
  pauseJourney,
  publishJourney,
  restoreJourney,
  resumeJourney,
  stopJourney,
} from '../../domain/journey/lifecycle.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, expectedVersionArg, idArg } from '../common/decorators.ts';
import { changed, created } from '../common/entity.ts';
import { CreateJourneyInput, JourneyType, UpdateJourneyInput } from './journey-types.ts';

@Resolver()
export class JourneyLifecycleResolver {
  @Mutation(() => JourneyType, { description: 'Makes a draft journey.' })
  createJourney(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateJourneyInput, 'The new journey.') input: CreateJourneyInput,
  ) {
    return created(context, 'journeys', createJourney(input));
  }

  @Mutation(() => JourneyType, {
    description: 'Changes the draft. Nobody gets it before a publish.',
  })
  updateJourney(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateJourneyInput, 'The changes.') input: UpdateJourneyInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'journeys', id, updateJourney(id, input, expectedVersion));
  }

  @Mutation(() => JourneyType, {
    description:
      'Makes the draft the version that new runs get. Open runs keep their steps, ' +
      'and get the new content.',
  })
  @confirmable()
  publishJourney(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'journeys', id, publishJourney(id, expectedVersion));
  }

  @Mutation(() => JourneyType, {
    description: 'Holds its runs where they are, and their messages.',
  })
  pauseJourney(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'journeys', id, pauseJourney(id));
  }

  @Mutation(() => JourneyType, { description: 'Ends a pause.' })
  resumeJourney(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'journeys', id, resumeJourney(id));
  }

  @Mutation(() => JourneyType, { description: 'Ends its runs, and cancels what they have queued.' })
  stopJourney(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'journeys', id, stopJourney(id));
  }

  @Mutation(() => JourneyType, { description: 'Makes a draft like its draft.' })
  duplicateJourney(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return created(context, 'journeys', duplicateJourney(id));
  }

  @Mutation(() => JourneyType, { description: 'Stops and deletes it, with its messages.' })
  deleteJourney(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'journeys', id, deleteJourney(id));
  }

  @Mutation(() => JourneyType, { description: 'Brings it back. It sends nothing by itself.' })
  restoreJourney(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'journeys', id, restoreJourney(id));
  }
}
