import { Args, Ctx, FieldResolver, Mutation, Query, Resolver, Root } from 'type-graphql';
import { isLive } from '../../domain/catalog/entity.ts';
import { find } from '../../domain/catalog/lookup.ts';
import { dependentsOf } from '../../domain/catalog/references.ts';
import type { MailPart, PartKind } from '../../domain/mail/part.ts';
import { createMailPart, deleteMailPart, updateMailPart } from '../../domain/mail/part-commands.ts';
import { DependentType } from '../audiences/audience-types.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  asOfArg,
  enumType,
  expectedVersionArg,
  field,
  idArg,
  inputType,
  objectType,
  optionalArg,
  optionalField,
} from '../common/decorators.ts';
import {
  changed,
  created,
  DescribedEntityType,
  NamingPatch,
  NewNaming,
  pageOfKind,
} from '../common/entity.ts';
import { PageArgs, pageType } from '../common/paging.ts';
import { JsonScalar } from '../common/scalars.ts';

const KIND = 'Where it goes in a mail.';
const BLOCKS = "A list of blocks, as in a mail's detail.";

const KindEnum = enumType<PartKind>('MailPartKind', KIND, {
  LAYOUT: "Around the mail's own blocks, which show at its one `content` block.",
  SNIPPET: 'Wherever a `snippet` block names it.',
});

@objectType('MailPart', 'Blocks that mails share.')
class MailPartType extends DescribedEntityType {
  @field(() => KindEnum, KIND)
  kind!: PartKind;

  @field(() => JsonScalar, BLOCKS)
  blocks!: unknown;
}

const MailPartPage = pageType('MailPart', MailPartType);

@inputType('CreateMailPartInput', 'A new layout or snippet.')
class CreateMailPartInput extends NewNaming {
  @field(() => KindEnum, KIND)
  kind!: PartKind;

  @field(() => JsonScalar, BLOCKS)
  blocks!: unknown;
}

@inputType('UpdateMailPartInput', 'An omitted field is unchanged.')
class UpdateMailPartInput extends NamingPatch {
  @optionalField(() => JsonScalar, BLOCKS)
  blocks?: unknown;
}

@Resolver(() => MailPartType)
export class MailPartResolver {
  @Query(() => MailPartType, { nullable: true, description: 'One layout or snippet.' })
  mailPart(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg() id: string,
    @asOfArg() asOf?: number | null,
  ) {
    return find(app.read(caller, asOf), 'mailParts', id);
  }

  @Query(() => MailPartPage, { description: 'Layouts and snippets, oldest first.' })
  mailParts(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => PageArgs) page: PageArgs,
    @optionalArg('kind', () => KindEnum, 'Only these.') kind?: PartKind | null,
  ) {
    const keep = (part: MailPart) => isLive(part) && part.kind === (kind ?? part.kind);
    return pageOfKind(app.read(caller), 'mailParts', page, app.limits, keep);
  }

  @Mutation(() => MailPartType, { description: 'Makes a layout or a snippet.' })
  createMailPart(
    @Ctx() context: GraphqlContext,
    @arg('input', () => CreateMailPartInput, 'The new one.') input: CreateMailPartInput,
  ) {
    return created(context, 'mailParts', createMailPart(input));
  }

  @Mutation(() => MailPartType, { description: 'Changes it in every mail that has not left yet.' })
  @confirmable()
  updateMailPart(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @arg('input', () => UpdateMailPartInput, 'The changes.') input: UpdateMailPartInput,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'mailParts', id, updateMailPart(id, input, expectedVersion));
  }

  @Mutation(() => MailPartType, { description: 'Deletes one that nothing uses.' })
  deleteMailPart(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'mailParts', id, deleteMailPart(id));
  }

  @FieldResolver(() => [DependentType], { description: 'What uses it.' })
  dependents(@Root() { id }: MailPart, @Ctx() { app, caller }: GraphqlContext) {
    return dependentsOf(app.read(caller), id);
  }
}
