import { Ctx, ID, Int, Query, Resolver } from 'type-graphql';
import { passedOver } from '../../app/collection/passed-over.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { GraphqlContext } from '../common/context.ts';
import { field, objectType } from '../common/decorators.ts';
import { DateTime } from '../common/scalars.ts';

@objectType('PassedOverEvent', 'A public event that tried what it had no proof for.')
class PassedOverEventType {
  @field(() => DateTime, 'When it arrived.')
  at!: Instant;

  @field(() => String, 'The data stream that it was sent to.')
  source!: string;

  @field(() => String, 'Its type.')
  eventType!: string;

  @field(() => ID, 'The person whom it named. Their timeline has the event.')
  profileId!: string;

  @field(() => [String], 'The fields that it would have set or cleared.')
  fields!: string[];

  @field(() => Int, 'How many more fields it gave, which do not exist.')
  newFieldCount!: number;

  @field(() => [String], 'The kinds of identifier that it would have added.')
  identifiers!: string[];

  @field(() => [String], 'The channels that it said yes to.')
  grants!: string[];

  @field(() => Boolean, "Whether it spoke of an order that was not its browser's to change.")
  order!: boolean;
}

@objectType('PassedOver', 'What public events could not do for want of an identity token.')
class PassedOverType {
  @field(() => [PassedOverEventType], 'The latest 200, newest first.')
  recent!: PassedOverEventType[];

  @field(() => Int, 'People with no email address, because only an unproven browser gave one.')
  peopleWithoutAddress!: number;
}

@Resolver()
export class PassedOverResolver {
  @Query(() => PassedOverType, { description: 'What unproven events have tried.' })
  passedOver(@Ctx() { app, caller }: GraphqlContext) {
    return passedOver(app, caller);
  }
}
