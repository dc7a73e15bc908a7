import { Args, Ctx, FieldResolver, Int, Resolver, Root } from 'type-graphql';
import { loggedPage } from '../../app/access/downloads.ts';
import { heldBackBy, sendsOfExperiences, sendsOfPerson } from '../../app/messages/sends.ts';
import { reachOf } from '../../app/triggers/reach.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { peersOf } from '../../domain/trigger/variant-choice.ts';
import type { Import } from '../../projections/imports/import-projection.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { ImportType } from '../collection/import-resolver.ts';
import type { GraphqlContext } from '../common/context.ts';
import { optionalArg } from '../common/decorators.ts';
import { type Viewed, viewed } from '../common/entity.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { ProfileType } from '../profiles/profile-types.ts';
import { ReachType, SendArgs, SendPage } from './send-types.ts';

@Resolver(() => ExperienceType)
export class ExperienceSendResolver {
  @FieldResolver(() => SendPage, { description: 'Its sends, newest first. Always current.' })
  sends(
    @Root() { id, name }: Experience,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => SendArgs) filter: SendArgs,
  ) {
    const reading = sendsOfExperiences(app, caller, [id], filter);
    return loggedPage(app, caller, { ...filter, list: 'sends', of: { id, name } }, reading);
  }

  @FieldResolver(() => ReachType, {
    description: 'Whom it would reach now, also before it is published. It reads the whole target.',
  })
  reach(
    @Root() { id }: Experience,
    @Ctx() { app, caller }: GraphqlContext,
    @optionalArg('variant', () => Boolean, 'As if it were published with this.') variant?:
      | boolean
      | null,
  ) {
    return reachOf(app, caller, id, variant);
  }

  @FieldResolver(() => [ExperienceType], {
    description: 'The messages that it is a variant of, or would be with `variant: true`.',
  })
  variantPeers(@Root() experience: Viewed<Experience>) {
    const { catalog } = experience;
    return peersOf({ catalog }, experience).map((peer) => viewed(catalog, peer));
  }
}

@Resolver(() => ProfileType)
export class ProfileSendResolver {
  @FieldResolver(() => SendPage, { description: 'Their sends, newest first. Always current.' })
  sends(
    @Root() { profile }: Person,
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => SendArgs) filter: SendArgs,
  ) {
    return sendsOfPerson(app, caller, profile, filter);
  }
}

@Resolver(() => ImportType)
export class ImportSendResolver {
  @FieldResolver(() => Int, {
    description: 'How many sends its rows would have set off, had they been live events.',
  })
  heldBack(@Root() imported: Import, @Ctx() { app }: GraphqlContext) {
    return heldBackBy(app, imported);
  }
}
