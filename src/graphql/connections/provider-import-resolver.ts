import { Args, ArgsType, Ctx, ID, Mutation, Query, Resolver } from 'type-graphql';
import type { App } from '../../app/app.ts';
import {
  type ImportableFilter,
  type ImportResult,
  importExperiences,
  listImportable,
} from '../../app/connections/provider-import.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, enumType, field, idArg, objectType, optionalField } from '../common/decorators.ts';
import { viewed } from '../common/entity.ts';
import { JsonScalar } from '../common/scalars.ts';
import { ExperienceType } from '../experiences/experience-types.ts';

const EXTERNAL_ID = "The provider's id for the campaign.";

const StatusEnum = enumType<ImportResult['status']>(
  'ExperienceImportStatus',
  'How one import ended.',
  {
    IMPORTED: 'It is now a draft.',
    EXISTING: 'It had been imported before, and is unchanged.',
    FAILED: 'See the reason.',
  },
);

@objectType('ImportableExperience', 'A campaign that was made at a provider.')
class ImportableType {
  @field(() => String, EXTERNAL_ID)
  externalId!: string;

  @field(() => String, 'Its name there.')
  name!: string;

  @field(() => String, "In the provider's own words.")
  status!: string;

  @field(() => Boolean, 'Whether it is over.')
  ended!: boolean;

  @field(() => JsonScalar, 'The detail of the experience that it becomes.')
  detail!: JsonObject;

  @optionalField(() => ExperienceType, 'What it was imported as, if it was.')
  experience?: ExperienceType;
}

@objectType('ExperienceImportResult', 'What became of one campaign.')
class ImportResultType {
  @field(() => String, EXTERNAL_ID)
  externalId!: string;

  @field(() => StatusEnum, 'How it ended.')
  status!: ImportResult['status'];

  @optionalField(() => ExperienceType, 'The experience, unless it failed.')
  experience?: ExperienceType;

  @optionalField(() => String, 'Why it failed.')
  reason?: string;
}

@ArgsType()
class ImportableArgs implements ImportableFilter {
  @field(() => ID, 'The connection to ask.')
  connection!: string;

  @field(() => Boolean, 'List those that were imported before, too.', false)
  includeExisting!: boolean;

  @field(() => Boolean, 'List those that are over, too.', true)
  includeEnded!: boolean;
}

function withViews({ catalog }: App, items: readonly { experience?: Experience }[]) {
  return items.map((item) => ({
    ...item,
    experience: item.experience && viewed(catalog, item.experience),
  }));
}

@Resolver()
export class ProviderImportResolver {
  @Query(() => [ImportableType], {
    description: 'Asks a provider for its campaigns. Needs EDITOR.',
  })
  async importableExperiences(
    @Ctx() { app, caller }: GraphqlContext,
    @Args(() => ImportableArgs) filter: ImportableArgs,
  ) {
    return withViews(app, await listImportable(app, caller, filter));
  }

  @Mutation(() => [ImportResultType], {
    description: "Makes drafts of a provider's campaigns, with a result for each.",
  })
  async importExperiences(
    @Ctx() { app, caller }: GraphqlContext,
    @idArg('connection') connection: string,
    @arg('externalIds', () => [String], 'From `importableExperiences`.') externalIds: string[],
  ) {
    return withViews(app, await importExperiences(app, caller, { connection, externalIds }));
  }
}
