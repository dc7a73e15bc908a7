import { Float, ID, Int } from 'type-graphql';
import type { Standing } from '../../app/broadcasts/recipients.ts';
import type { BroadcastTest, TestMeasure } from '../../domain/broadcast/broadcast.ts';
import type { BroadcastStatus } from '../../domain/broadcast/progress.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { DescribedEntityType, NamingPatch, NewNaming } from '../common/entity.ts';
import { pageType } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';
import { SelfPauseType } from '../deliverability/guard-types.ts';
import { VehicleInput } from '../experiences/vehicle-types.ts';
import { ProfileType } from '../profiles/profile-types.ts';

export const ABOUT = {
  audience: 'It goes to whoever is in this audience at the start of each occurrence.',
  topic: 'Those who do not want this topic do not get it.',
  variants: 'One to eight, on one channel. Without a test, they are dealt out evenly.',
  test: 'The variants go to a share of the audience. After a wait, the rest get the best.',
  schedule: 'When it goes. Without one, it goes when it is started.',
};

export const BroadcastStatusEnum = enumType<BroadcastStatus>(
  'BroadcastStatus',
  'Where a broadcast is in its life.',
  {
    DRAFT: 'It has not been started.',
    SCHEDULED: 'It waits for its next time.',
    SENDING: 'Some of its messages have yet to go out.',
    TESTING: 'Its test has no winner yet.',
    PAUSED: 'Nothing leaves until it is started again.',
    SENT: 'Nothing is left to send. `progress` says how many got it.',
    MISSED: 'Its one occurrence was skipped, and says why.',
    CANCELLED: 'What had not gone out never will.',
  },
);

const TestMeasureEnum = enumType<TestMeasure>('TestMeasure', 'What the best variant has most of.', {
  OPENS: 'Opens for each message sent.',
  CLICKS: 'Clicks for each message sent.',
  CONVERSIONS: 'Conversions, such as an order, for each message sent.',
});

@objectType('BroadcastTest', ABOUT.test)
@inputType('BroadcastTestInput', ABOUT.test)
export class BroadcastTestType implements BroadcastTest {
  @field(() => Float, 'The share that gets the variants, all of them together.')
  percent!: number;

  @field(() => Int, 'The wait, from when the share has gone out. At most seven days.')
  seconds!: number;

  @field(() => TestMeasureEnum, 'What decides. A tie goes to the first variant.')
  by!: TestMeasure;
}

@objectType('Schedule', 'One time, or a cron line.')
@inputType('ScheduleInput', 'One time, or a cron line.')
export class ScheduleType {
  @optionalField(() => DateTime, 'The one time.')
  at?: Instant | null;

  @optionalField(() => String, "Five fields, in the account's time zone.")
  cron?: string | null;

  @field(
    () => Boolean,
    "Go by each person's clock, where the time is read off the account's.",
    false,
  )
  localTime!: boolean;
}

@objectType('Broadcast', 'A message to whoever is in an audience, once or on a schedule.')
export class BroadcastType extends DescribedEntityType {
  @optionalField(() => BroadcastTestType, ABOUT.test)
  test!: BroadcastTest | null;

  @optionalField(() => ScheduleType, ABOUT.schedule)
  schedule!: ScheduleType | null;

  @optionalField(() => DateTime, 'When it had nothing left to send, for good.')
  endedAt!: Instant | null;

  @optionalField(() => SelfPauseType, 'Why it paused itself, until it is resumed.')
  selfPause!: SelfPauseType | null;
}

export const BroadcastPage = pageType('Broadcast', BroadcastType);

@inputType('CreateBroadcastInput', 'A new broadcast. It starts as a draft.')
export class CreateBroadcastInput extends NewNaming {
  @field(() => ID, ABOUT.audience)
  audience!: string;

  @optionalField(() => ID, ABOUT.topic)
  topic?: string | null;

  @field(() => [VehicleInput], ABOUT.variants)
  variants!: VehicleInput[];

  @optionalField(() => BroadcastTestType, ABOUT.test)
  test?: BroadcastTestType | null;

  @optionalField(() => ScheduleType, ABOUT.schedule)
  schedule?: ScheduleType | null;
}

@inputType('UpdateBroadcastInput', 'An omitted field is unchanged, and `null` clears it.')
export class UpdateBroadcastInput extends NamingPatch {
  @optionalField(() => ID, ABOUT.audience)
  audience?: string | null;

  @optionalField(() => ID, ABOUT.topic)
  topic?: string | null;

  @optionalField(() => [VehicleInput], 'All of them, by position.')
  variants?: VehicleInput[] | null;

  @optionalField(() => BroadcastTestType, ABOUT.test)
  test?: BroadcastTestType | null;

  @optionalField(() => ScheduleType, ABOUT.schedule)
  schedule?: ScheduleType | null;
}

const StandingEnum = enumType<Standing>('BroadcastStanding', 'Whether a member would get it.', {
  REACHABLE: 'They would.',
  NO_CONSENT: 'They opted out of its channel or topic, paused, bounced, or lack a required opt-in.',
  NO_ADDRESS: 'They have no email address or push subscription.',
  LEFT_OUT: 'It is a follow-up, and they opened the original or never got it.',
});

@objectType('BroadcastReach', 'The members of its audience who stand alike.')
export class BroadcastReachType {
  @field(() => StandingEnum, 'How they stand.')
  standing!: Standing;

  @field(() => Int, 'How many they are.')
  count!: number;

  @field(() => [ProfileType], 'Up to ten of them.')
  examples!: Person[];
}
