import { Args, Ctx, FieldResolver, Mutation, Query, Resolver, Root } from 'type-graphql';
import { isLive } from '../../domain/catalog/entity.ts';
import { find } from '../../domain/catalog/lookup.ts';
import {
  createCampaignFromTemplate,
  createExperienceFromTemplate,
  createTemplate,
  deleteTemplate,
  updateTemplate,
} from '../../domain/template/commands.ts';
import type { Blueprint, Template } from '../../domain/template/template.ts';
import { CampaignType, UpdateCampaignInput } from '../campaigns/campaign-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, expectedVersionArg, idArg, optionalArg } from '../common/decorators.ts';
import { changed, created, pageOfKind } from '../common/entity.ts';
import { PageArgs } from '../common/paging.ts';
import { JsonScalar } from '../common/scalars.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import {
  CreateTemplateInput,
  ExperienceOverridesInput,
  TemplateKindEnum,
  TemplatePage,
  TemplateType,
  UpdateTemplateInput,
} from './template-types.ts';

const OVERRIDES = "What it has instead of the template's.";

@Resolver(() => TemplateType)
export class TemplateResolver {
  @Query(() => TemplateType, { nullable: true, description: 'One template.' })
  template(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return find(app.read(caller), 'templates', id);
  }

  @Query(() => TemplatePage, { description: 'Templates, oldest first.' })
  templates(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
    @optionalArg('kind', () => TemplateKindEnum, 'Only these.') kind?: Blueprint['kind'] | null,
  ) {
    const keep = (template: Template) =>
      isLive(template) && (kind == null || template.blueprint.kind === kind);
    return pageOfKind(app.read(caller), 'templates', page, app.limits, keep);
  }

  @Mutation(() => TemplateType, { description: 'Makes a template.' })
  createTemplate(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateTemplateInput, 'The new template.') input: CreateTemplateInput,
  ) {
    return created(context, 'templates', createTemplate(input));
  }

  @Mutation(() => TemplateType, { description: 'Changes a template, not what was made from it.' })
  updateTemplate(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateTemplateInput, 'The changes.') input: UpdateTemplateInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'templates', id, updateTemplate(id, input, expectedVersion));
  }

  @Mutation(() => TemplateType, { description: 'Deletes a template.' })
  deleteTemplate(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'templates', id, deleteTemplate(id));
  }

  @Mutation(() => ExperienceType, { description: 'Makes a draft experience from a template.' })
  createExperienceFromTemplate(
    @Ctx() context: GraphqlContext,
    @idArg('template') template: string,
    @arg('overrides', () => ExperienceOverridesInput, OVERRIDES, {})
    overrides: ExperienceOverridesInput,
  ) {
    return created(context, 'experiences', createExperienceFromTemplate(template, overrides));
  }

  @Mutation(() => CampaignType, { description: 'Makes a campaign of drafts from a template.' })
  createCampaignFromTemplate(
    @Ctx() context: GraphqlContext,
    @idArg('template') template: string,
    @arg('overrides', () => UpdateCampaignInput, OVERRIDES, {}) overrides: UpdateCampaignInput,
  ) {
    return created(context, 'campaigns', createCampaignFromTemplate(template, overrides));
  }

  @FieldResolver(() => TemplateKindEnum, { description: 'What it holds.' })
  kind(@Root() { blueprint }: Template) {
    return blueprint.kind;
  }

  @FieldResolver(() => JsonScalar, { description: 'The input that would create what it holds.' })
  content(@Root() { blueprint }: Template) {
    return blueprint.input;
  }
}
