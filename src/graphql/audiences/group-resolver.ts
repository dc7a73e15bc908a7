import {
  Args,
  ArgsType,
  Ctx,
  FieldResolver,
  ID,
  Int,
  Mutation,
  Query,
  Resolver,
  Root,
} from 'type-graphql';
import { groupSize } from '../../app/audiences/listing.ts';
import type { AudienceGroup } from '../../domain/audience/group.ts';
import * as commands from '../../domain/audience/group-commands.ts';
import type { Command } from '../../domain/catalog/context.ts';
import { allLive, get } from '../../domain/catalog/lookup.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  expectedVersionArg,
  field,
  idArg,
  inputType,
  objectType,
} from '../common/decorators.ts';
import {
  allViewed,
  changed,
  created,
  DescribedEntityType,
  NamingPatch,
  NewNaming,
  type Viewed,
  viewed,
} from '../common/entity.ts';
import { AudienceType } from './audience-types.ts';

@objectType('AudienceGroup', 'A folder of audiences. List them with `audiences(group)`.')
export class AudienceGroupType extends DescribedEntityType {
  @field(() => Boolean, 'It fills itself, and cannot be changed.')
  builtIn!: boolean;
}

@inputType('CreateAudienceGroupInput', 'A new group.')
class CreateGroupInput extends NewNaming {}

@inputType('UpdateAudienceGroupInput', 'An omitted field is unchanged, and `null` clears it.')
class UpdateGroupInput extends NamingPatch {}

@ArgsType()
class GroupingArgs {
  @field(() => [ID], 'Ids or slugs of audiences.')
  audiences!: string[];

  @field(() => [ID], 'Ids or slugs of custom groups.')
  groups!: string[];
}

async function regrouped({ app, caller }: GraphqlContext, audiences: string[], command: Command) {
  const { catalog } = await app.change(caller, command);
  return audiences.map((id) => viewed(catalog, get(catalog, 'audiences', id)));
}

@Resolver(() => AudienceGroupType)
export class AudienceGroupResolver {
  @Query(() => [AudienceGroupType], { description: 'The built-in groups, then the custom ones.' })
  audienceGroups(@Ctx() { app, caller }: GraphqlContext) {
    const catalog = app.read(caller);
    return allViewed(catalog, allLive(catalog, 'audienceGroups'));
  }

  @Mutation(() => AudienceGroupType, { description: 'Makes a group.' })
  createAudienceGroup(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateGroupInput, 'The new group.') input: CreateGroupInput,
  ) {
    return created(context, 'audienceGroups', commands.createGroup(input));
  }

  @Mutation(() => AudienceGroupType, { description: 'Changes a custom group.' })
  updateAudienceGroup(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateGroupInput, 'The changes.') input: UpdateGroupInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'audienceGroups', id, commands.updateGroup(id, input, expectedVersion));
  }

  @Mutation(() => AudienceGroupType, { description: 'Deletes a custom group. Its audiences stay.' })
  deleteAudienceGroup(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'audienceGroups', id, commands.deleteGroup(id));
  }

  @Mutation(() => [AudienceType], { description: 'Puts each audience in each group.' })
  addAudiencesToGroups(
    @Ctx() context: GraphqlContext,
    @Args(() => GroupingArgs) { audiences, groups }: GroupingArgs,
  ) {
    return regrouped(context, audiences, commands.addToGroups(audiences, groups));
  }

  @Mutation(() => [AudienceType], { description: 'Takes each audience out of each group.' })
  removeAudiencesFromGroups(
    @Ctx() context: GraphqlContext,
    @Args(() => GroupingArgs) { audiences, groups }: GroupingArgs,
  ) {
    return regrouped(context, audiences, commands.removeFromGroups(audiences, groups));
  }

  @FieldResolver(() => Int, { description: 'How many audiences are in it.' })
  audienceCount(@Root() group: Viewed<AudienceGroup>, @Ctx() { app, caller }: GraphqlContext) {
    return groupSize(app, caller, group.catalog, group);
  }
}
