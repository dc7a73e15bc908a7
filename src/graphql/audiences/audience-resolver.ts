import { Args, Ctx, FieldResolver, ID, Mutation, Query, Resolver, Root } from 'type-graphql';
import { type Audience, type AudienceKind, isGenerated } from '../../domain/audience/audience.ts';
import { createAudience, updateAudience } from '../../domain/audience/commands.ts';
import { type DependentsPolicy, deleteAudiences } from '../../domain/audience/deletion.ts';
import { isLive } from '../../domain/catalog/entity.ts';
import { dependentsOf } from '../../domain/catalog/references.ts';
import type { Instant } from '../../domain/common/time.ts';
import { printFilter } from '../../domain/rules/filter/print.ts';
import { ruleSetsOf } from '../../domain/rules/rule-sets.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, asOfArg, expectedVersionArg, idArg, optionalArg } from '../common/decorators.ts';
import { changed, created, lookUp, pageOfKind, type Viewed } from '../common/entity.ts';
import { PageArgs } from '../common/paging.ts';
import {
  AudienceKindEnum,
  AudiencePage,
  AudienceType,
  CreateAudienceInput,
  DependentsPolicyEnum,
  DependentType,
  UpdateAudienceInput,
} from './audience-types.ts';
import { RulesType } from './rule-types.ts';

@Resolver(() => AudienceType)
export class AudienceResolver {
  @Query(() => AudienceType, { nullable: true, description: 'One audience, unless it is deleted.' })
  audience(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @asOfArg() asOf?: Instant | null,
  ) {
    const audience = lookUp(app.read(caller, asOf), 'audiences', id);
    return audience && isLive(audience) ? audience : null;
  }

  @Query(() => AudiencePage, { description: 'Audiences, oldest first.' })
  audiences(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
    @optionalArg('kinds', () => [AudienceKindEnum], 'By default, all but generated segments.')
    kinds?: AudienceKind[] | null,
    @asOfArg() asOf?: Instant | null,
  ) {
    const keep = (audience: Audience) =>
      isLive(audience) && (kinds?.includes(audience.kind) ?? !isGenerated(audience));
    return pageOfKind(app.read(caller, asOf), 'audiences', page, app.limits, keep);
  }

  @Mutation(() => AudienceType, { description: 'Makes an audience.' })
  createAudience(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateAudienceInput, 'The new audience.') input: CreateAudienceInput,
  ) {
    return created(context, 'audiences', createAudience(input));
  }

  @Mutation(() => AudienceType, { description: 'Changes an audience.' })
  updateAudience(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateAudienceInput, 'The changes.') input: UpdateAudienceInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'audiences', id, updateAudience(id, input, expectedVersion));
  }

  @Mutation(() => [ID], { description: 'Deletes audiences. Answers with the ids deleted.' })
  async deleteAudiences(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('ids', () => [ID], 'Ids or slugs.') ids: string[],
    @arg('dependents', () => DependentsPolicyEnum, 'What to do if one is in use.', 'REFUSE')
    policy: DependentsPolicy,
  ) {
    const { catalog, events } = await app.change(caller, deleteAudiences(ids, policy));
    const deleted = events.filter(({ type }) => type === 'AudienceDeleted');
    return deleted
      .map(({ subject }) => subject)
      .filter((id) => !catalog.audiences.get(id)?.ownerId);
  }

  @FieldResolver(() => String, { nullable: true, description: 'The definition as FilterQL.' })
  filter(@Root() { catalog, rule }: Viewed<Audience>) {
    return printFilter(rule, (id) => catalog.audiences.get(id)?.slug ?? id);
  }

  @FieldResolver(() => RulesType, {
    nullable: true,
    description: "The definition as the builder's rule sets, if it fits them.",
  })
  rules(@Root() { rule }: Viewed<Audience>) {
    return ruleSetsOf(rule);
  }

  @FieldResolver(() => [DependentType], { description: 'What uses it.' })
  dependents(@Root() { catalog, id }: Viewed<Audience>) {
    return dependentsOf(catalog, id);
  }
}
