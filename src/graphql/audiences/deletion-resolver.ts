import { Ctx, ID, Mutation, Query, Resolver } from 'type-graphql';
import { previewDeletion } from '../../app/audiences/deletion.ts';
import { type DependentsPolicy, deleteAudiences } from '../../domain/audience/deletion.ts';
import { restoreAudiences } from '../../domain/audience/restoration.ts';
import { type ExpectedLoss, takingOnly } from '../../domain/catalog/losses.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg } from '../common/decorators.ts';
import { lookUp } from '../common/entity.ts';
import { expectedLossesArg, LossType } from '../common/losses.ts';
import { AudienceType, DependentsPolicyEnum } from './audience-types.ts';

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
    @expectedLossesArg() expected?: ExpectedLoss[] | null,
  ) {
    const command = takingOnly(expected, deleteAudiences(ids, policy));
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
