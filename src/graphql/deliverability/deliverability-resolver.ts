import { Ctx, FieldResolver, Float, ID, Int, Mutation, Query, Resolver, Root } from 'type-graphql';
import {
  type DailyLimit,
  dailyLimitOf,
  warmUpConnection,
} from '../../app/deliverability/daily-limit.ts';
import {
  DAYS_MAX,
  DOMAINS_LISTED,
  deliverabilityOf,
  type Report,
} from '../../app/deliverability/report.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Connection } from '../../domain/connection/connection.ts';
import { type MailTally, rateOf } from '../../domain/deliverability/tally.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, idArg, objectType, optionalArg, optionalField } from '../common/decorators.ts';
import { DateTime } from '../common/scalars.ts';
import { ConnectionType } from '../connections/connection-types.ts';

@objectType('MailTally', 'How some mails fared.')
class MailTallyType implements MailTally {
  @field(() => Int, 'Mails that a provider took, may have taken, or refused for a dead address.')
  sent!: number;

  @field(() => Int, 'Those that bounced for good.')
  bounces!: number;

  @field(() => Int, 'Those that were reported as spam. Gmail tells of none.')
  complaints!: number;

  @field(() => Int, 'Those from which someone unsubscribed.')
  unsubscribes!: number;

  @field(() => Float, 'Bounces as a share of `sent`.')
  bounceRate(@Root() tally: MailTally) {
    return rateOf(tally, 'bounces');
  }

  @field(() => Float, 'Complaints as a share of `sent`. Gmail allows less than 0.003.')
  complaintRate(@Root() tally: MailTally) {
    return rateOf(tally, 'complaints');
  }

  @field(() => Float, 'Unsubscribes as a share of `sent`.')
  unsubscribeRate(@Root() tally: MailTally) {
    return rateOf(tally, 'unsubscribes');
  }
}

@objectType('DeliverabilityDay', 'The mail that left on one day, whenever its reports came.')
class DayType extends MailTallyType {
  @field(() => DateTime, "The day's start, in the account's zone.")
  start!: Instant;
}

@objectType('DeliverabilityDomain', 'The mail to the mailboxes of one domain.')
class DomainType extends MailTallyType {
  @optionalField(() => String, 'What follows the @. It is `null` for all the others together.')
  domain!: string | null;
}

@objectType('Deliverability', 'How the mail that Baton sent has fared, transactional mail too.')
class DeliverabilityType implements Report {
  @field(() => MailTallyType, 'Over all its days.')
  total!: MailTallyType;

  @field(() => [DayType], 'Oldest first.')
  days!: DayType[];

  @field(() => [DomainType], `The ${DOMAINS_LISTED} with the most mail, and then the rest as one.`)
  domains!: DomainType[];
}

@objectType('DailyLimit', 'How much marketing a connection may send in 24 hours.')
class DailyLimitType {
  @field(() => Float, 'The limit as it is now.')
  limit!: number;

  @field(() => Int, 'How many it has sent in the last 24 hours, transactional ones too.')
  used!: number;

  @field(() => Boolean, 'Whether a warm-up sets the limit, so that it is still to rise.')
  isWarmingUp!: boolean;

  @field(() => Int, 'Over how many days this many more would be spread, if nothing else is sent.')
  days(@Root() limit: DailyLimit, @arg('mails', () => Int, 'How many.') mails: number) {
    return limit.daysFor(mails);
  }
}

@Resolver(() => ConnectionType)
export class DeliverabilityResolver {
  @Query(() => DeliverabilityType, { description: 'Bounces, complaints and unsubscribes.' })
  deliverability(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('days', () => Int, `How many days up to today, at most ${DAYS_MAX}.`, 30) days: number,
    @optionalArg('connection', () => ID, 'Only its mail.') connection?: string | null,
  ) {
    return deliverabilityOf(app, caller, { days, connection });
  }

  @Mutation(() => ConnectionType, {
    description: 'Holds a connection to a daily limit that rises as it is used. Needs ADMIN.',
  })
  warmUpConnection(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @optionalArg('from', () => Int, "The first day's limit. Without it, the warm-up ends.")
    from?: number | null,
  ) {
    return warmUpConnection(app, caller, id, from ?? null);
  }

  @FieldResolver(() => Int, { nullable: true, description: "Its warm-up's first daily limit." })
  warmUpFrom(@Root() { warmUpFrom }: Connection) {
    return warmUpFrom;
  }

  @FieldResolver(() => DailyLimitType, {
    nullable: true,
    description: 'From its settings or its warm-up, whichever is lower. Always current.',
  })
  dailyLimit(@Root() connection: Connection, @Ctx() { app }: GraphqlContext) {
    return dailyLimitOf(app, connection);
  }
}
