import { Args, Ctx, FieldResolver, Mutation, Query, Resolver, Root } from 'type-graphql';
import { definitionChangedAt, listAudiences } from '../../app/audiences/listing.ts';
import { mapPage } from '../../app/paging.ts';
import type { Audience } from '../../domain/audience/audience.ts';
import {
  createAudience,
  duplicateAudience,
  updateAudience,
} from '../../domain/audience/commands.ts';
import { filterOf } from '../../domain/audience/reference.ts';
import { isLive } from '../../domain/catalog/entity.ts';
import { dependentsOf } from '../../domain/catalog/references.ts';
import type { Instant } from '../../domain/common/time.ts';
import { ruleSetsOf } from '../../domain/rules/rule-sets.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, asOfArg, expectedVersionArg, idArg, optionalArg } from '../common/decorators.ts';
import { changed, created, lookUp, type Viewed, viewed } from '../common/entity.ts';
import { DateTime } from '../common/scalars.ts';
import {
  AudiencePage,
  AudienceType,
  CreateAudienceInput,
  DependentType,
  UpdateAudienceInput,
} from './audience-types.ts';
import { AudienceGroupType } from './group-resolver.ts';
import { AudienceListArgs } from './list-args.ts';
import { RulesType } from './rule-types.ts';

@Resolver(() => AudienceType)
export class AudienceResolver {
  @Query(() => AudienceType, { nullable: true, description: 'One audience, unless it is deleted.' })
  audience(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @arg('includeDeleted', () => Boolean, 'Find a deleted one too, by its id.', false)
    includeDeleted: boolean,
    @asOfArg() asOf?: Instant | null,
  ) {
    const audience = lookUp(app.read(caller, asOf), 'audiences', id);
    return audience && (includeDeleted || isLive(audience)) ? audience : null;
  }

  @Query(() => AudiencePage, { description: 'Audiences, searched, filtered and sorted.' })
  async audiences(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => AudienceListArgs) args: AudienceListArgs,
  ) {
    const { catalog, ...page } = await listAudiences(app, caller, args);
    return mapPage(page, (audience) => viewed(catalog, audience));
  }

  @Mutation(() => AudienceType, { description: 'Makes an audience.' })
  createAudience(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateAudienceInput, 'The new audience.') input: CreateAudienceInput,
  ) {
    return created(context, 'audiences', createAudience(input));
  }

  @Mutation(() => AudienceType, { description: 'Changes an audience.' })
  @confirmable()
  updateAudience(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateAudienceInput, 'The changes.') input: UpdateAudienceInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'audiences', id, updateAudience(id, input, expectedVersion));
  }

  @Mutation(() => AudienceType, {
    description: 'Makes an editable copy of any audience, with its details but no expiry.',
  })
  duplicateAudience(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @optionalArg('name', () => String, 'By default, the same with "(copy)".') name?: string | null,
  ) {
    return created(context, 'audiences', duplicateAudience(id, name));
  }

  @FieldResolver(() => String, {
    nullable: true,
    description: 'The definition as FilterQL. A lookalike has none.',
  })
  filter(@Root() audience: Viewed<Audience>) {
    return filterOf(audience.catalog, audience);
  }

  @FieldResolver(() => RulesType, {
    nullable: true,
    description: "The definition as the builder's rule sets, if it fits them.",
  })
  rules(@Root() { rule }: Viewed<Audience>) {
    return ruleSetsOf(rule);
  }

  @FieldResolver(() => DateTime, { description: 'When its definition last changed.' })
  definitionChangedAt(@Root() audience: Audience, @Ctx() { app }: GraphqlContext) {
    return definitionChangedAt(app, audience);
  }

  @FieldResolver(() => [AudienceGroupType], { description: 'The custom groups that it is in.' })
  groups(@Root() { catalog, groupIds }: Viewed<Audience>) {
    return groupIds.map((id) => lookUp(catalog, 'audienceGroups', id));
  }

  @FieldResolver(() => [DependentType], { description: 'What uses it.' })
  dependents(@Root() { catalog, id }: Viewed<Audience>) {
    return dependentsOf(catalog, id);
  }
}
