import { Ctx, Mutation, Resolver } from 'type-graphql';
import { type ExpectedLoss, takingOnly } from '../../domain/catalog/losses.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Recipients } from '../../domain/experience/experience.ts';
import {
  deleteExperience,
  detachExperience,
  moveExperience,
  publishExperience,
  restoreExperience,
  unpublishExperience,
} from '../../domain/experience/lifecycle.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { expectedVersionArg, idArg, optionalArg } from '../common/decorators.ts';
import { changed } from '../common/entity.ts';
import { expectedLossesArg } from '../common/losses.ts';
import { DateTime } from '../common/scalars.ts';
import { ABOUT, ExperienceType, RecipientsEnum } from './experience-types.ts';

const RECIPIENTS = `${ABOUT.recipients} If omitted: BOTH, or as it is for a published one.`;

@Resolver()
export class LifecycleResolver {
  @Mutation(() => ExperienceType, {
    description: 'Starts serving an experience. An omitted date stays as it was.',
  })
  @confirmable()
  publishExperience(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @optionalArg('recipients', () => RecipientsEnum, RECIPIENTS) recipients?: Recipients | null,
    @optionalArg('startDate', () => DateTime, ABOUT.startDate) startDate?: Instant | null,
    @optionalArg('endDate', () => DateTime, ABOUT.endDate) endDate?: Instant | null,
    @optionalArg('variant', () => Boolean, ABOUT.variant) variant?: boolean | null,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    const input = { startDate, endDate, recipients, variant, defaultRecipients: 'BOTH' } as const;
    const command = publishExperience(id, input, expectedVersion);
    return changed(context, 'experiences', id, command);
  }

  @Mutation(() => ExperienceType, { description: 'Stops serving an experience.' })
  unpublishExperience(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'experiences', id, unpublishExperience(id));
  }

  @Mutation(() => ExperienceType, { description: 'Puts an experience last in any stage.' })
  @confirmable()
  moveExperience(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @idArg('stage') stage: string,
    @expectedVersionArg() expectedVersion?: number | null,
  ) {
    return changed(context, 'experiences', id, moveExperience(id, stage, expectedVersion));
  }

  @Mutation(() => ExperienceType, { description: 'Makes an experience an unpublished orphan.' })
  @confirmable()
  detachExperience(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'experiences', id, detachExperience(id));
  }

  @Mutation(() => ExperienceType, { description: 'Deletes an experience and its segments.' })
  deleteExperience(
    @Ctx() context: GraphqlContext,
    @idArg() id: string,
    @expectedLossesArg() expected?: ExpectedLoss[] | null,
  ) {
    return changed(context, 'experiences', id, takingOnly(expected, deleteExperience(id)));
  }

  @Mutation(() => ExperienceType, { description: 'Brings an experience back, unpublished.' })
  @confirmable()
  restoreExperience(@Ctx() context: GraphqlContext, @idArg() id: string) {
    return changed(context, 'experiences', id, restoreExperience(id));
  }
}
