// The fields that exports add to other types.
import { Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import { lookUpPerson } from '../../app/profiles/lookup.ts';
import type { Audience } from '../../domain/audience/audience.ts';
import { allLive } from '../../domain/catalog/lookup.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import type { Entry } from '../../domain/export/entry.ts';
import { AudienceType } from '../audiences/audience-types.ts';
import type { GraphqlContext } from '../common/context.ts';
import { allViewed, type Viewed, viewed } from '../common/entity.ts';
import { ExperienceType } from '../experiences/experience-types.ts';
import { ProfileType } from '../profiles/profile-types.ts';
import { ExportFailureType, ExportType } from './export-types.ts';

@Resolver(() => AudienceType)
export class AudienceExportResolver {
  @FieldResolver(() => [ExportType], { description: 'Its exports, oldest first.' })
  exports(@Root() { catalog, id }: Viewed<Audience>) {
    return allViewed(
      catalog,
      allLive(catalog, 'exports').filter(({ audienceId }) => audienceId === id),
    );
  }
}

@Resolver(() => ExperienceType)
export class ExperienceExportResolver {
  @FieldResolver(() => ExportType, {
    nullable: true,
    description: 'The export of its target, once one that syncs has been published.',
  })
  export(@Root() { catalog, id }: Viewed<Experience>) {
    const exported = allLive(catalog, 'exports').find(({ experienceId }) => experienceId === id);
    return exported && viewed(catalog, exported);
  }
}

@Resolver(() => ExportFailureType)
export class ExportFailureResolver {
  @FieldResolver(() => ProfileType, { nullable: true, description: 'The person as they are now.' })
  profile(@Root() { profileId }: Entry, @Ctx() { app, caller }: GraphqlContext) {
    return lookUpPerson(app, caller, { key: 'id', value: profileId });
  }

  @FieldResolver(() => Boolean, { description: 'Whether it was their removal that was refused.' })
  isRemoval(@Root() { state }: Entry) {
    return state === 'stuck';
  }
}
