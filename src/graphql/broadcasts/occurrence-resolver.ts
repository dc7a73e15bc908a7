import { Ctx, FieldResolver, Int, Resolver, Root } from 'type-graphql';
import { progressOfOccurrence } from '../../app/broadcasts/broadcasts.ts';
import type { Occurrence } from '../../domain/broadcast/occurrence.ts';
import type { Progress } from '../../domain/broadcast/progress.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { GraphqlContext } from '../common/context.ts';
import { field, objectType, optionalField } from '../common/decorators.ts';
import { lookUp } from '../common/entity.ts';
import { DateTime } from '../common/scalars.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { BroadcastTestType } from './broadcast-types.ts';

@objectType('BroadcastProgress', 'How the sends of an occurrence stand. Each is in one count.')
class ProgressType implements Progress {
  @field(() => Int, 'They go once their time has come, and the connection gets to them.')
  inLine!: number;

  @field(() => Int, 'Quiet hours, a cap or a deferral by the provider holds them up.')
  held!: number;

  @field(() => Int, "They wait for the test's winner.")
  awaitingWinner!: number;

  @field(() => Int, 'The provider took them.')
  sent!: number;

  @field(() => Int, 'They may have been sent.')
  unconfirmed!: number;

  @field(() => Int, 'The provider refused them.')
  failed!: number;

  @field(() => Int, 'They were not sent, as after an opt-out or a cancel.')
  skipped!: number;
}

@objectType('TestScore', 'How one variant had done when the winner was chosen.')
class ScoreType {
  @field(() => ExperienceType, 'The variant.')
  experience!: unknown;

  @field(() => Int, 'How many people it had gone to.')
  sent!: number;

  @field(() => Int, 'How many of them had opened, clicked or converted, as the test asks.')
  successes!: number;
}

@objectType('Occurrence', 'One time that a broadcast went out, or was to.')
export class OccurrenceType {
  @field(() => DateTime, "Its time, in the account's zone.")
  scheduledAt!: Instant;

  @optionalField(() => String, 'Why it was skipped, if it was.')
  reason?: string;

  @optionalField(() => Int, 'How many were in the audience at its start.')
  inAudience?: number;

  @optionalField(() => Int, 'How many of them had no address, once all are queued.')
  noAddress?: number;

  @optionalField(() => Int, 'How many of them a follow-up was not for, once all are queued.')
  leftOut?: number;

  @optionalField(() => BroadcastTestType, 'The test that it began with.')
  test?: BroadcastTestType | null;

  @optionalField(() => DateTime, 'When its winner is chosen, once its share has gone out.')
  testEndsAt?: Instant;

  @optionalField(() => DateTime, 'When none of its sends waited any more.')
  endedAt?: Instant;
}

@Resolver(() => OccurrenceType)
export class OccurrenceResolver {
  @FieldResolver(() => DateTime, { nullable: true, description: 'A skipped one has none.' })
  startedAt(@Root() { started }: Occurrence) {
    return started?.at;
  }

  @FieldResolver(() => ProgressType, { description: 'How its sends stand now.' })
  progress(@Root() occurrence: Occurrence, @Ctx() { app }: GraphqlContext) {
    return progressOfOccurrence(app, occurrence);
  }

  @FieldResolver(() => ExperienceType, { nullable: true, description: "Its test's best variant." })
  winner(@Root() { winnerId }: Occurrence, @Ctx() { app }: GraphqlContext) {
    return lookUp(app.catalog, 'experiences', winnerId ?? null);
  }

  @FieldResolver(() => [ScoreType], { description: 'What its winner was chosen on.' })
  scores(@Root() { scores = [] }: Occurrence, @Ctx() { app }: GraphqlContext) {
    return scores.map((score) => ({
      ...score,
      experience: lookUp(app.catalog, 'experiences', score.experienceId),
    }));
  }
}
