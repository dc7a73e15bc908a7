import { Args, Ctx, FieldResolver, ID, Mutation, Query, Resolver, Root } from 'type-graphql';
import { eraseProfile, findErasure, listErasures } from '../../app/profiles/erasure.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { ErasureState } from '../../projections/erasures/erasure-projection.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, objectType, optionalField } from '../common/decorators.ts';
import { PageArgs, pageType } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';
import { type IdentityInput, identityArg } from './profile-types.ts';

@objectType('Erasure', "The removal of one person's data.")
export class ErasureType {
  @field(() => ID, 'Keep it to check on the erasure later.')
  id!: string;

  @field(() => DateTime, 'When it was asked for.')
  requestedAt!: Instant;

  @field(() => String, 'The name of the key that asked for it.')
  requestedBy!: string;

  @optionalField(() => DateTime, 'When it was completed, if it has been.')
  completedAt!: Instant | null;
}

const ErasurePage = pageType('Erasure', ErasureType);

@Resolver(() => ErasureType)
export class ErasureResolver {
  @Query(() => ErasureType, { nullable: true, description: 'How far an erasure has come.' })
  erasure(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('id', () => ID, 'From `eraseProfile`.') id: string,
  ) {
    return findErasure(app, caller, id);
  }

  @Query(() => ErasurePage, { description: 'Every erasure, newest first. None names its person.' })
  erasures(@Ctx() { app, caller }: GraphqlContext, @Args(() => PageArgs) page: PageArgs) {
    return listErasures(app, caller, page);
  }

  @Mutation(() => ErasureType, { description: "Removes a person's data for good. Needs ADMIN." })
  eraseProfile(@Ctx() { app, caller }: GraphqlContext, @identityArg() identity: IdentityInput) {
    return eraseProfile(app, caller, identity);
  }

  @FieldResolver(() => Boolean, { description: 'Whether nothing is left for Baton to remove.' })
  complete(@Root() { completedAt }: ErasureState) {
    return completedAt !== null;
  }
}
