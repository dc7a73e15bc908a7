import { Args, ArgsType, Ctx, Float, Int, Query, Resolver } from 'type-graphql';
import { seenEventPaths, seenEvents, seenEventValues } from '../../app/reports/seen.ts';
import type { FieldType } from '../../domain/common/field.ts';
import type { Instant } from '../../domain/common/time.ts';
import { FieldTypeEnum } from '../audiences/field-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { field, objectType, optionalField } from '../common/decorators.ts';
import { DateTime } from '../common/scalars.ts';

@ArgsType()
class SearchArgs {
  @optionalField(() => String, 'Only those that hold this text, in any case.')
  search?: string | null;

  @field(() => Int, 'How many to list.', 100)
  first!: number;
}

@ArgsType()
class EventArgs extends SearchArgs {
  @field(() => String, "A type, or a custom event's name.")
  event!: string;
}

@ArgsType()
class PathArgs extends EventArgs {
  @field(() => String, 'A path in the event, such as `item.sku`.')
  path!: string;
}

@objectType('SeenEvent', 'A kind of event that people have had.')
class SeenEventType {
  @field(() => String, "Its type, or a custom event's name. Pass it as `event`.")
  name!: string;

  @field(() => String, 'Its type.')
  type!: string;

  @field(() => Float, 'How many there are.')
  count!: number;

  @optionalField(() => DateTime, 'The time of the earliest, if any has a time.')
  firstSeen!: Instant | null;

  @optionalField(() => DateTime, 'The time of the latest, if any has a time.')
  lastSeen!: Instant | null;
}

@objectType('SeenEventPath', 'A path at which events have had a value.')
class SeenPathType {
  @field(() => String, 'As a filter or a breakdown names it.')
  path!: string;

  @field(() => FieldTypeEnum, 'The usual type of its values.')
  type!: FieldType;

  @field(() => Float, 'About how many of the events that were looked at have it.')
  count!: number;
}

@objectType('SeenEventValue', 'A value that events have had at a path.')
class SeenValueType {
  @field(() => String, 'The value, as text.')
  value!: string;

  @field(() => Float, 'How many events have it.')
  count!: number;
}

@Resolver()
export class SeenResolver {
  @Query(() => [SeenEventType], {
    description: 'The events that people have had, commonest first.',
  })
  seenEvents(@Ctx() { app, caller }: GraphqlContext, @Args(() => SearchArgs) args: SearchArgs) {
    return seenEvents(app, caller, args);
  }

  @Query(() => [SeenPathType], {
    description: 'The paths in the latest 50,000 events of a name, commonest first.',
  })
  seenEventPaths(@Ctx() { app, caller }: GraphqlContext, @Args(() => EventArgs) args: EventArgs) {
    return seenEventPaths(app, caller, args);
  }

  @Query(() => [SeenValueType], { description: 'The values at a path, commonest first.' })
  seenEventValues(@Ctx() { app, caller }: GraphqlContext, @Args(() => PathArgs) args: PathArgs) {
    return seenEventValues(app, caller, args);
  }
}
