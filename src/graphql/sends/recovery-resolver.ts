import { Args, Ctx, ID, Int, Mutation, Query, Resolver } from 'type-graphql';
import {
  type DoubtfulBounce,
  listDoubtfulBounces,
  reopenAddresses,
} from '../../app/messages/doubtful-bounces.ts';
import { resendUnconfirmed } from '../../app/messages/resend.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { GraphqlContext } from '../common/context.ts';
import { field, idArg, objectType, optionalArg } from '../common/decorators.ts';
import { PageArgs, pageType } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';

@objectType('DoubtfulBounce', 'An address closed on a reply that was not about its mailbox.')
class DoubtfulBounceType implements DoubtfulBounce {
  @field(() => ID, 'The send that was refused.')
  id!: string;

  @field(() => ID, 'To whom.')
  profileId!: string;

  @field(() => String, 'The address.')
  email!: string;

  @field(() => String, "The mail server's reply.")
  reply!: string;

  @field(() => DateTime, 'When it was closed.')
  bouncedAt!: Instant;
}

const DoubtfulBouncePage = pageType('DoubtfulBounce', DoubtfulBounceType);

@Resolver()
export class RecoveryResolver {
  @Query(() => DoubtfulBouncePage, {
    description: 'The addresses that release 0.1 closed with no evidence that they are gone.',
  })
  doubtfulBounces(@Ctx() { app, caller }: GraphqlContext, @Args(() => PageArgs) page: PageArgs) {
    return listDoubtfulBounces(app, caller, page);
  }

  @Mutation(() => Int, {
    description: 'Takes back doubtful bounces, and answers how many. Opt-outs stay.',
  })
  reopenAddresses(
    @Ctx() { app, caller }: GraphqlContext,
    @optionalArg('emails', () => [String], 'Only these.') emails?: string[] | null,
  ) {
    return reopenAddresses(app, caller, emails);
  }

  @Mutation(() => Int, {
    description: 'Queues UNCONFIRMED sends again, and answers how many. Some may arrive twice.',
  })
  resendUnconfirmed(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg('experience') experience: string,
    @optionalArg('sends', () => [ID], 'Only these.') sends?: string[] | null,
  ) {
    return resendUnconfirmed(app, caller, { experience, sends });
  }
}
