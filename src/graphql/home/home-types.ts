import { Float, ID, Int } from 'type-graphql';
import type { Concern, ConcernKind } from '../../app/home/attention.ts';
import type { LiveItem, LiveStatus } from '../../app/home/live.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { OwnerKind } from '../../domain/results/earners.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { DateTime } from '../common/scalars.ts';
import { TrendPointType } from '../reports/question-types.ts';
import { OwnerKindEnum } from '../results/revenue-resolver.ts';

@objectType('Home', 'How the account stands. Only the parts that are asked for are worked out.')
export class HomeType {
  @field(() => DateTime, "The start of its first day, in the account's zone.")
  from!: Instant;

  @field(() => DateTime, 'The end of today.')
  to!: Instant;
}

@objectType('HomeRevenue', "In the account's currency.")
export class HomeRevenueType {
  @field(() => Float, 'Orders less refunds, each by the time of its own event.')
  total!: number;

  @field(() => Float, 'The same in as many days before, up to this time of day.')
  previous!: number;

  @field(() => Float, 'The net, as it is now, of those of these orders that a message earned.')
  fromMessages!: number;

  @optionalField(() => Float, '`fromMessages` over `total`. Null unless that is from 0 to 1.')
  messageShare?: number;

  @field(() => [TrendPointType], '`total` by day.')
  days!: unknown[];
}

@objectType('HomePeople', 'Each "previously" is of as many days before, up to this time of day.')
export class HomePeopleType {
  @field(() => Int, 'Those whose earliest event is in these days, anonymous visitors too.')
  gained!: number;

  @field(() => Int, 'Those of `gained` who have an email address.')
  gainedWithEmail!: number;

  @field(() => Int, 'As `gained`.')
  previouslyGained!: number;

  @field(
    () => Int,
    'Those with an address that was suppressed in these days and still is, imported opt-outs aside.',
  )
  lost!: number;

  @field(() => Int, 'As `lost`.')
  previouslyLost!: number;
}

const LiveStatusEnum = enumType<LiveStatus>('LiveStatus', 'Whether it reaches people now.', {
  LIVE: 'It does, unless `attention` says otherwise.',
  SCHEDULED: 'It will at `nextAt`.',
  PAUSED: 'It will when it is resumed.',
});

@objectType('LiveItem', 'Something that is published or under way.')
export class LiveItemType implements LiveItem {
  @field(() => OwnerKindEnum, 'What it is.')
  kind!: OwnerKind;

  @field(() => ID, 'Its id.')
  id!: string;

  @field(() => String, 'Its name.')
  name!: string;

  @field(() => LiveStatusEnum, 'How it stands.')
  status!: LiveStatus;

  @optionalField(() => DateTime, 'When it starts, or next goes out.')
  nextAt?: Instant;
}

const ConcernKindEnum = enumType<ConcernKind>('ConcernKind', 'What is wrong with the subject.', {
  SENDING_PAUSED: 'A restore has paused sending and exports. It has no subject.',
  CONNECTION_FAILING: "A connection's provider fails.",
  BROADCAST_PAUSED: 'A broadcast paused itself for bounces or complaints.',
  SENDING_HELD_UP: 'A job sends nothing, as for a daily limit.',
  COUPONS_OUT: 'A coupon pool in use can give no code.',
  FEED_FAILING: 'A product feed cannot be read.',
  JOB_FAILING: 'Any other job fails.',
  JOB_STOPPED: 'A job was cancelled.',
  SENDS_UNCONFIRMED: 'An experience has unconfirmed sends, the latest from the last seven days.',
  COUPONS_LOW: 'A coupon pool in use is low.',
  EXPORT_REFUSED: "An export's provider turned people down.",
  EVENTS_REFUSED: 'This node refused events in the last day. It has no subject.',
  AUDIENCE_STUCK: 'An audience could not expire, or a lookalike could not be trained.',
});

@objectType('Concern', 'Something that needs attention.')
export class ConcernType implements Concern {
  @field(() => ConcernKindEnum, 'Its kind.')
  kind!: ConcernKind;

  @optionalField(() => ID, 'The object or job that it is about.')
  subject?: string;

  @field(() => String, 'What is wrong, in words.')
  title!: string;

  @field(() => String, 'Its cause or its extent, in words.')
  detail!: string;

  @field(() => Boolean, 'Something that should be going out or coming in is not.')
  isUrgent!: boolean;
}

@objectType('FirstSteps', 'How far a new account has got.')
export class FirstStepsType {
  @field(() => Boolean, 'It knows someone.')
  hasPeople!: boolean;

  @field(() => Boolean, 'It has an audience of its own.')
  hasAudience!: boolean;

  @field(() => Boolean, 'It has a connection.')
  hasConnection!: boolean;

  @field(() => Boolean, 'An experience or a journey was published, or a broadcast started.')
  hasLaunched!: boolean;
}
