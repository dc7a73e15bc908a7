import { Args, Ctx, FieldResolver, ID, Resolver, Root, Subscription } from 'type-graphql';
import { sendOfEntry } from '../../app/messages/sends.ts';
import { lookUpPerson } from '../../app/profiles/lookup.ts';
import {
  type Arrival,
  type TimelineEntry,
  timelineOf,
  watchActivity,
} from '../../app/profiles/timeline.ts';
import { type Edit, textAt } from '../../domain/activity/activity.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { OrderSummary } from '../../domain/profile/order-summary.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  enumType,
  field,
  objectType,
  optionalArg,
  optionalField,
} from '../common/decorators.ts';
import { lookUp } from '../common/entity.ts';
import { PageArgs, pageType } from '../common/paging.ts';
import { DateTime, JsonScalar } from '../common/scalars.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { SendType } from '../sends/send-types.ts';
import { OrderType } from './order-types.ts';
import { ProfileType } from './profile-types.ts';

const KindEnum = enumType<TimelineEntry['kind']>('TimelineKind', 'Whose doing an entry is.', {
  ACTIVITY: 'An event that was collected.',
  DELIVERY: 'What Baton decided, sent or synced for the person, or what came of it.',
});

const typesArg = () => optionalArg('types', () => [String], 'Only these types or custom names.');

@objectType('ProfileEdit', 'What was done to a person by hand.')
class EditType implements Edit {
  @field(() => String, 'add, edit or merge.')
  action!: Edit['action'];

  @optionalField(() => String, 'The email address that they were given.')
  address?: string;
}

@objectType('TimelineEntry', "One thing in a person's history.")
export class TimelineEntryType implements TimelineEntry {
  @field(() => ID, 'Its place in the log.')
  id!: string;

  @field(() => KindEnum, 'Whose doing it is.')
  kind!: TimelineEntry['kind'];

  @field(() => String, 'An event type such as `view`, or a fact such as `ExperienceDelivered`.')
  type!: string;

  @field(() => String, "A custom event's name, or else the type.")
  name!: string;

  @field(() => DateTime, 'When it happened.')
  at!: Instant;

  @field(() => DateTime, 'When Baton stored it.')
  recordedAt!: Instant;

  @field(() => String, 'The name of the key behind it.')
  actor!: string;

  @optionalField(() => String, 'The data stream that an event was sent to.')
  source?: string;

  @field(() => Boolean, 'Whether it came with a public key, or with none.')
  untrusted!: boolean;

  @field(() => [String], 'The identifiers of a public event that an identity token proved.')
  proven!: string[];

  @optionalField(() => ID, 'The import that brought it.')
  importId?: string;

  @optionalField(() => EditType, 'Present if `actor` did it by hand.')
  edit?: Edit;

  @optionalField(() => OrderType, 'The order that it stands for, in a timeline of `wholeOrders`.')
  order?: OrderSummary;

  @field(() => JsonScalar, 'An event in the standard schema, or all that a delivery recorded.')
  data!: JsonObject;
}

const TimelinePage = pageType('TimelineEntry', TimelineEntryType);

@objectType('Arrival', 'An event that has just been stored.')
class ArrivalType {
  @field(() => TimelineEntryType, 'The event.')
  entry!: TimelineEntry;

  @field(() => ID, 'The profile that it went to.')
  profileId!: string;

  @optionalField(() => ProfileType, 'That profile as it is now, unless it has been erased.')
  profile?: Person;
}

@Resolver(() => ProfileType)
export class TimelineResolver {
  @FieldResolver(() => TimelinePage, { description: 'Their events and deliveries, newest first.' })
  timeline(
    @Ctx() { app, caller }: GraphqlContext,
    @Root() { profile }: Person,
    @Args(() => PageArgs) page: PageArgs,
    @arg('wholeOrders', () => Boolean, 'Give each order one entry, with its lines.', false)
    wholeOrders: boolean,
    @arg(
      'runSteps',
      () => Boolean,
      'List each step of a run, and not only its start and end.',
      true,
    )
    runSteps: boolean,
    @optionalArg('kind', () => KindEnum, 'Only this kind.') kind?: TimelineEntry['kind'] | null,
    @typesArg() types?: string[] | null,
  ) {
    return timelineOf(app, caller, profile, { ...page, kind, types, wholeOrders, runSteps });
  }

  @Subscription(() => ArrivalType, {
    description: 'Events as they arrive, on any node.',
    subscribe: ({ args, context }) => watchActivity(context.app, context.caller, args),
  })
  activity(
    @Root() arrival: Arrival,
    @Ctx() { app, caller }: GraphqlContext,
    @optionalArg('source', () => String, 'Only this data stream.') _source?: string,
    @typesArg() _types?: string[],
    @arg('includeImports', () => Boolean, 'Show imported rows too.', false) _imports?: boolean,
  ) {
    return {
      ...arrival,
      profile: lookUpPerson(app, caller, { key: 'id', value: arrival.profileId }),
    };
  }
}

@Resolver(() => TimelineEntryType)
export class TimelineEntryResolver {
  @FieldResolver(() => ExperienceType, {
    nullable: true,
    description: 'The experience that a delivery is about, even if it has been deleted.',
  })
  experience(@Ctx() { app, caller }: GraphqlContext, @Root() entry: TimelineEntry) {
    const own = entry.kind === 'DELIVERY' ? textAt(entry.data, 'experienceId') : undefined;
    const id = own ?? sendOfEntry(app, caller, entry)?.experienceId;
    return lookUp(app.read(caller), 'experiences', id ?? null);
  }

  @FieldResolver(() => SendType, { nullable: true, description: 'The send that it is a step of.' })
  send(@Ctx() { app, caller }: GraphqlContext, @Root() entry: TimelineEntry) {
    return sendOfEntry(app, caller, entry);
  }
}
