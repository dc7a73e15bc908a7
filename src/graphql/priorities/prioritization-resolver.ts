import { Ctx, ID, Mutation, Query, Resolver } from 'type-graphql';
import { find } from '../../domain/catalog/lookup.ts';
import type { Instant } from '../../domain/common/time.ts';
import {
  createPrioritization,
  deletePrioritization,
  getGroup,
  setPriority,
  updatePrioritization,
} from '../../domain/prioritization/commands.ts';
import { prioritizationOf, prioritizationsInUse } from '../../domain/prioritization/weights.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, asOfArg, expectedVersionArg, idArg, optionalArg } from '../common/decorators.ts';
import { changed, created } from '../common/entity.ts';
import {
  CreatePrioritizationInput,
  PrioritizationType,
  PriorityEntryType,
  UpdatePrioritizationInput,
} from './prioritization-types.ts';

@Resolver()
export class PrioritizationResolver {
  @Query(() => PrioritizationType, {
    nullable: true,
    description:
      '`account_priority` orders the campaigns and journeys. Any other is `<campaign or stage id>_priority`.',
  })
  prioritization(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @asOfArg() asOf?: Instant | null,
  ) {
    return find(app.read(caller, asOf), 'prioritizations', id);
  }

  @Query(() => [PrioritizationType], { description: 'Every prioritization, oldest first.' })
  prioritizations(@Ctx() { app, caller }: GraphqlContext, @asOfArg() asOf?: Instant | null) {
    return prioritizationsInUse(app.read(caller, asOf));
  }

  @Mutation(() => PrioritizationType, {
    description: 'Sets the given weights within a campaign or stage, and keeps the others.',
  })
  async setPriority(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('entries', () => [PriorityEntryType], 'The weights.') entries: PriorityEntryType[],
    @optionalArg(
      'parent',
      () => ID,
      'The id of a campaign or stage. Without one, among campaigns and journeys.',
    )
    parent: string | null = null,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    const { catalog } = await app.change(caller, setPriority(parent, entries, expectedVersion));
    return prioritizationOf(catalog, getGroup(catalog, parent));
  }

  @Mutation(() => PrioritizationType, { description: 'Gives a campaign or stage its weights.' })
  createPrioritization(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreatePrioritizationInput, 'The weights.') input: CreatePrioritizationInput,
  ) {
    return created(context, 'prioritizations', createPrioritization(input));
  }

  @Mutation(() => PrioritizationType, { description: 'Changes a prioritization.' })
  updatePrioritization(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdatePrioritizationInput, 'The changes.') input: UpdatePrioritizationInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    const command = updatePrioritization(id, input, expectedVersion);
    return changed(context, 'prioritizations', id, command);
  }

  @Mutation(() => PrioritizationType, { description: 'Puts all its weights back to 0.' })
  deletePrioritization(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'prioritizations', id, deletePrioritization(id));
  }
}
