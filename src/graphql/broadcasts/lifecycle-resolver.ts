import { Ctx, Mutation, Resolver } from 'type-graphql';
import {
  createBroadcast,
  duplicateBroadcast,
  followUpBroadcast,
  updateBroadcast,
} from '../../domain/broadcast/commands.ts';
import {
  cancelBroadcast,
  deleteBroadcast,
  pauseBroadcast,
  restoreBroadcast,
  startBroadcast,
} from '../../domain/broadcast/lifecycle.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, expectedVersionArg, idArg } from '../common/decorators.ts';
import { changed, created } from '../common/entity.ts';
import { BroadcastType, CreateBroadcastInput, UpdateBroadcastInput } from './broadcast-types.ts';

@Resolver()
export class BroadcastLifecycleResolver {
  @Mutation(() => BroadcastType, { description: 'Makes a draft broadcast.' })
  createBroadcast(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateBroadcastInput, 'The new broadcast.') input: CreateBroadcastInput,
  ) {
    return created(context, 'broadcasts', createBroadcast(input));
  }

  @Mutation(() => BroadcastType, {
    description: 'Changes a broadcast. New content reaches whoever has not had it yet.',
  })
  @confirmable()
  updateBroadcast(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateBroadcastInput, 'The changes.') input: UpdateBroadcastInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'broadcasts', id, updateBroadcast(id, input, expectedVersion));
  }

  @Mutation(() => BroadcastType, { description: 'Sends now, or as scheduled. It ends a pause.' })
  @confirmable()
  startBroadcast(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'broadcasts', id, startBroadcast(id, expectedVersion));
  }

  @Mutation(() => BroadcastType, { description: 'Holds its messages, and its schedule.' })
  pauseBroadcast(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'broadcasts', id, pauseBroadcast(id));
  }

  @Mutation(() => BroadcastType, { description: 'Ends it. What has not gone out never will.' })
  cancelBroadcast(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'broadcasts', id, cancelBroadcast(id));
  }

  @Mutation(() => BroadcastType, { description: 'Makes a draft like it.' })
  duplicateBroadcast(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return created(context, 'broadcasts', duplicateBroadcast(id));
  }

  @Mutation(() => BroadcastType, {
    description: 'Makes a draft for those who got its latest occurrence, and have not opened it.',
  })
  followUpBroadcast(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return created(context, 'broadcasts', followUpBroadcast(id));
  }

  @Mutation(() => BroadcastType, { description: 'Cancels and deletes it, with its variants.' })
  deleteBroadcast(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'broadcasts', id, deleteBroadcast(id));
  }

  @Mutation(() => BroadcastType, { description: 'Brings it back. It sends nothing by itself.' })
  restoreBroadcast(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'broadcasts', id, restoreBroadcast(id));
  }
}
