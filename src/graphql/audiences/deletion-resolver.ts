import { Ctx, ID, Mutation, Query, Resolver } from 'type-graphql';
import { previewDeletion } from '../../app/audiences/deletion.ts';
import { type DependentsPolicy, deleteAudiences } from '../../domain/audience/deletion.ts';
import { restoreAudiences } from '../../domain/audience/restoration.ts';
import { type Effect, type ExpectedLoss, takingOnly } from '../../domain/catalog/losses.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, enumType, field, inputType, objectType, optionalArg } from '../common/decorators.ts';
import { lookUp } from '../common/entity.ts';
import { AudienceType, DependentsPolicyEnum, DependentType } from './audience-types.ts';

const EffectEnum = enumType<Effect>('LossEffect', 'What a deletion does to an object.', {
  DELETED: 'It is deleted.',
  UNPUBLISHED: 'A published experience loses its stage, and stops.',
  DETACHED: 'An experience that is not published loses its stage.',
});

@objectType('Loss', 'Something that a deletion takes.')
class LossType extends DependentType {
  @field(() => EffectEnum, 'What happens to it.')
  effect!: Effect;
}

@inputType('ExpectedLoss', 'Something that a deletion may take.')
class ExpectedLossInput implements ExpectedLoss {
  @field(() => ID, 'Its id.')
  id!: string;

  @field(() => EffectEnum, 'What may happen to it.')
  effect!: Effect;
}

const idsArg = () => arg('ids', () => [ID], 'Ids or slugs.');

const policyArg = () =>
  arg('dependents', () => DependentsPolicyEnum, 'What to do if one is in use.', 'REFUSE');

@Resolver()
export class AudienceDeletionResolver {
  @Query(() => [LossType], { description: 'All that `deleteAudiences` would take, if run now.' })
  previewAudienceDeletion(
    @Ctx() { app, caller }: GraphqlContext,
    @idsArg() ids: string[],
    @policyArg() policy: DependentsPolicy,
  ) {
    return previewDeletion(app, caller, ids, policy);
  }

  @Mutation(() => [ID], { description: 'Deletes audiences. Answers with the ids deleted.' })
  @confirmable()
  async deleteAudiences(
    @Ctx() { app, caller }: GraphqlContext,
    @idsArg() ids: string[],
    @policyArg() policy: DependentsPolicy,
    @optionalArg('expected', () => [ExpectedLossInput], 'Refuse with CONFLICT if more would go.')
    expected?: ExpectedLoss[] | null,
  ) {
    const deletion = deleteAudiences(ids, policy);
    const command = expected ? takingOnly(expected, deletion) : deletion;
    const { catalog, events } = await app.change(caller, command);
    const deleted = events.filter(({ type }) => type === 'AudienceDeleted');
    return deleted
      .map(({ subject }) => subject)
      .filter((id) => !catalog.audiences.get(id)?.ownerId);
  }

  @Mutation(() => [AudienceType], {
    description:
      'Brings back audiences, and the deleted ones that they include. Answers with those restored.',
  })
  @confirmable()
  async restoreAudiences(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('ids', () => [ID], 'Their ids: a deleted audience has no slug.') ids: string[],
  ) {
    const { catalog, events } = await app.change(caller, restoreAudiences(ids));
    const restored = events.filter(({ type }) => type === 'AudienceRestored');
    return restored.map(({ subject }) => lookUp(catalog, 'audiences', subject));
  }
}
