import { Args, ArgsType, Ctx, ID, Int, Mutation, Query, Resolver } from 'type-graphql';
import { loggedPage } from '../../app/access/downloads.ts';
import { suppressAddresses } from '../../app/suppressions/add.ts';
import { liftSuppression } from '../../app/suppressions/lift.ts';
import { countUnlisted, type Entry, listSuppressions } from '../../app/suppressions/list.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { PageArgs, pageType } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';

const ReasonEnum = enumType<Entry['reason']>('SuppressionReason', 'Why an address is closed.', {
  UNSUBSCRIBED: 'The person opted out of email.',
  COMPLAINT: 'They reported a mail as spam.',
  HARD_BOUNCE: 'The mailbox does not exist. It gets no transactional mail either.',
  SOFT_BOUNCES: 'The mailbox kept turning mail away. It gets no transactional mail either.',
  IMPORTED: 'A file marked it as not to be mailed, and gave no other reason.',
  MANUAL: 'An editor opted them out.',
  STOP: 'A phone number replied STOP. Only a search for the whole number finds it.',
});

@objectType('Suppression', 'An opt-out or a bounce that stands. An address can have one of each.')
class SuppressionType implements Entry {
  @field(() => String, 'The email address, or phone number.')
  address!: string;

  @field(() => ReasonEnum, 'Why.')
  reason!: Entry['reason'];

  @field(() => DateTime, 'When it was last stated.')
  at!: Instant;

  @optionalField(() => ID, 'Whose it is. An erased person, or a STOP, has none.')
  profileId?: string;
}

const SuppressionPage = pageType('Suppression', SuppressionType);

@objectType('UnlistedSuppressions', 'Those that are kept under a hash, and so are in no list.')
class UnlistedType {
  @field(() => Int, 'Erased people whose opt-out or bounce stands.')
  erasedPeople!: number;

  @field(() => Int, 'Phone numbers that have replied STOP.')
  stoppedNumbers!: number;
}

@ArgsType()
class SuppressionArgs extends PageArgs {
  @optionalField(() => String, 'Part of an address. A whole one also finds what is in no list.')
  search?: string | null;

  @optionalField(() => ReasonEnum, 'Only those with this reason.')
  reason?: Entry['reason'] | null;
}

@Resolver()
export class SuppressionResolver {
  @Query(() => SuppressionPage, { description: 'The addresses that are closed, newest first.' })
  suppressions(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => SuppressionArgs) filter: SuppressionArgs,
  ) {
    const reading = listSuppressions(app, caller, filter);
    return loggedPage(app, caller, { ...filter, list: 'suppressions' }, reading);
  }

  @Query(() => UnlistedType, { description: 'How many suppressions cannot be listed.' })
  unlistedSuppressions(@Ctx() { app, caller }: GraphqlContext) {
    return countUnlisted(app, caller);
  }

  @Mutation(() => Int, {
    description: 'Opts addresses out of marketing mail, and answers how many were not yet.',
  })
  async suppressAddresses(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('addresses', () => [String], 'Baton need not know them.') addresses: string[],
  ) {
    const { added } = await suppressAddresses(app, caller, addresses);
    caller.onOutcome?.(added > 0);
    return added;
  }

  @Mutation(() => Boolean, {
    description: 'Takes back a suppression, if it stands. It grants no consent. Needs ADMIN.',
  })
  liftSuppression(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('address', () => String, 'The email address.') address: string,
    @arg('reason', () => ReasonEnum, 'Which of its suppressions.') reason: Entry['reason'],
  ) {
    return liftSuppression(app, caller, address, reason);
  }
}
