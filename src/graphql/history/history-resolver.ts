import {
  Args,
  ArgsType,
  Ctx,
  FieldResolver,
  ID,
  Int,
  Mutation,
  Query,
  Resolver,
  Root,
  Subscription,
} from 'type-graphql';
import type { HistoryEntry } from '../../app/history/entries.ts';
import { listHistory, watchHistory } from '../../app/history/history.ts';
import { type RevertRequest, revertTo } from '../../app/history/revert.ts';
import { offeredUndo, undoChange } from '../../app/history/undo.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, optionalField } from '../common/decorators.ts';
import { changed } from '../common/entity.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { JourneyType } from '../journeys/journey-types.ts';
import { PrioritizationType } from '../priorities/prioritization-types.ts';
import {
  DomainEventPage,
  DomainEventType,
  EventArgs,
  HistoryArgs,
  UndoKindEnum,
} from './history-types.ts';

@ArgsType()
class RevertArgs implements RevertRequest {
  @field(() => ID, 'An id or a slug.')
  id!: string;

  @field(() => Int, 'The version to go back to, as `history` lists it.')
  version!: number;

  @optionalField(() => Int, 'Refuse with CONFLICT unless this is its version now.')
  expectedVersion?: number | null;
}

@Resolver(() => DomainEventType)
export class HistoryResolver {
  @Query(() => DomainEventPage, {
    description:
      'Configuration events and, if asked for, records of what was done to people. Oldest first.',
  })
  history(@Ctx() { app, caller }: GraphqlContext, @Args(() => HistoryArgs) args: HistoryArgs) {
    return listHistory(app, caller, args);
  }

  @Subscription(() => DomainEventType, {
    description:
      'Configuration events. With `after`, replays from that cursor and goes on live, ' +
      'with no gap or repeat.',
    subscribe: ({ args, context }) => watchHistory(context.app, context.caller, args),
  })
  events(@Root() entry: HistoryEntry, @Args(() => EventArgs) _args: EventArgs) {
    return entry;
  }

  @FieldResolver(() => UndoKindEnum, {
    nullable: true,
    description: 'What `undoChange` would do now. Null if it would be refused, or undo nothing.',
  })
  undo(@Root() { cursor }: HistoryEntry, @Ctx() { app, caller }: GraphqlContext) {
    return offeredUndo(app, caller, cursor);
  }

  @Mutation(() => ID, {
    description:
      'Reverts an edit, or restores what was deleted. Answers with the id of its subject.',
  })
  @confirmable()
  undoChange(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('cursor', () => String, 'The change, as `history` lists it.') cursor: string,
  ) {
    return undoChange(app, caller, cursor);
  }

  @Mutation(() => AudienceType, {
    description: "Gives an audience an earlier version's definition, as a new version.",
  })
  @confirmable()
  revertAudience(@Ctx() context: GraphqlContext, @Args(() => RevertArgs) args: RevertArgs) {
    return changed(context, 'audiences', args.id, revertTo(context.app, 'audiences', args));
  }

  @Mutation(() => ExperienceType, {
    description:
      "Gives an experience an earlier version's content, as a new version. " +
      'Its stage and status stay.',
  })
  @confirmable()
  revertExperience(@Ctx() context: GraphqlContext, @Args(() => RevertArgs) args: RevertArgs) {
    return changed(context, 'experiences', args.id, revertTo(context.app, 'experiences', args));
  }

  @Mutation(() => JourneyType, {
    description: "Gives a journey's draft an earlier version's definition. It publishes nothing.",
  })
  revertJourney(@Ctx() context: GraphqlContext, @Args(() => RevertArgs) args: RevertArgs) {
    return changed(context, 'journeys', args.id, revertTo(context.app, 'journeys', args));
  }

  @Mutation(() => PrioritizationType, {
    description: "Gives a prioritization an earlier version's weights, as a new version.",
  })
  revertPrioritization(@Ctx() context: GraphqlContext, @Args(() => RevertArgs) args: RevertArgs) {
    const command = revertTo(context.app, 'prioritizations', args);
    return changed(context, 'prioritizations', args.id, command);
  }
}
