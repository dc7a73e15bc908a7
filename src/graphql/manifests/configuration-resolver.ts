import type { GraphQLResolveInfo } from 'graphql';
import { Ctx, ID, Info, Int, Mutation, Query, Resolver } from 'type-graphql';
import { applyConfiguration, planConfiguration } from '../../app/manifests/plan.ts';
import { pullConfiguration } from '../../app/manifests/pull.ts';
import { confirmable } from '../common/confirmable.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { jsonSchemaOf } from '../common/json-schema.ts';
import { JsonScalar } from '../common/scalars.ts';
import { fileFormatOf, fileTypesOf } from './file-types.ts';

const PATH = 'A folder and a slug, such as `audiences/big_spenders`, or `settings`.';

@objectType('ConfigurationFile', 'One object, as the input that would create it.')
class ConfigurationFileType {
  @field(() => String, PATH)
  path!: string;

  @field(() => JsonScalar, 'It names other objects by slug. Each of its `secrets` is null.')
  content!: unknown;
}

@inputType('ConfigurationFileInput', 'One object, as it should be.')
class ConfigurationFileInput {
  @field(() => String, PATH)
  path!: string;

  @field(() => JsonScalar, 'Each of its `secrets` is a value, or null to keep the stored one.')
  content!: unknown;
}

@objectType('FileChange', 'What becomes of one object.')
class FileChangeType {
  @field(() => String, PATH)
  path!: string;

  @optionalField(() => JsonScalar, 'Null for a new object.')
  before?: unknown;

  @optionalField(() => JsonScalar, 'Null for one that is deleted.')
  after?: unknown;

  @optionalField(() => String, 'What the two do not show, such as a new secret.')
  note?: string | null;
}

@objectType('PlannedSize', 'An audience whose members may change.')
class PlannedSizeType {
  @field(() => String, "The audience's slug.")
  slug!: string;

  @optionalField(() => Int, 'Null for a new audience.')
  before?: number | null;

  @optionalField(() => Int, 'Null where a formula or a model has to be worked out first.')
  after?: number | null;
}

@objectType('ConfigurationPlan', 'What applying some files would do.')
class ConfigurationPlanType {
  @field(() => ID, 'It goes stale at any change of the files or of the configuration.')
  id!: string;

  @field(() => [FileChangeType], 'Empty if the server is as the files say.')
  changes!: FileChangeType[];

  @field(() => [String], 'The paths of the objects that have no file, and stay.')
  unlisted!: string[];

  @field(() => [PlannedSizeType], 'Their sizes now and afterwards.')
  audiences!: PlannedSizeType[];

  @field(() => Int, 'How many sends it would set off.')
  sends!: number;

  @field(() => Boolean, '`sends` is only the most that there could be.')
  isUpperBound!: boolean;

  @field(() => [String], 'Bad links and misspelt fields in the mails that it puts to use.')
  mailErrors!: string[];

  @field(() => Boolean, 'The apply needs `confirm`, for its sends or its mail errors.')
  needsConfirmation!: boolean;

  @field(() => [String], 'The paths of pictures to upload before the apply.')
  missingPictures!: string[];
}

const filesArg = () =>
  arg('files', () => [ConfigurationFileInput], 'The objects as they should be.');
const deleteArg = () =>
  arg('delete', () => Boolean, 'Delete the objects that have no file.', false);

@Resolver()
export class ConfigurationResolver {
  @Query(() => [ConfigurationFileType], { description: 'The configuration, one object a file.' })
  configurationFiles(
    @Ctx() { app, caller }: GraphqlContext,
    @Info() { schema }: GraphQLResolveInfo,
  ) {
    return pullConfiguration(app, caller, fileFormatOf(schema));
  }

  @Query(() => JsonScalar, { description: "By folder, the JSON Schema of a file's content." })
  configurationSchemas(
    @Ctx() { app, caller }: GraphqlContext,
    @Info() { schema }: GraphQLResolveInfo,
  ) {
    app.authorize(caller, 'read');
    const types = [...fileTypesOf(schema)];
    return Object.fromEntries(types.map(([folder, type]) => [folder, jsonSchemaOf(type)]));
  }

  @Query(() => ConfigurationPlanType, {
    description: 'Tries files out, and changes nothing. Settings and connections need ADMIN.',
  })
  configurationPlan(
    @Ctx() { app, caller }: GraphqlContext,
    @Info() { schema }: GraphQLResolveInfo,
    @filesArg() files: ConfigurationFileInput[],
    @deleteArg() deletes: boolean,
  ) {
    return planConfiguration(app, caller, { files, deletes }, fileFormatOf(schema));
  }

  @Mutation(() => [FileChangeType], {
    description: 'Makes all the changes of a plan, or none. CONFLICT if the plan has gone stale.',
  })
  @confirmable()
  applyConfiguration(
    @Ctx() { app, caller }: GraphqlContext,
    @Info() { schema }: GraphQLResolveInfo,
    @filesArg() files: ConfigurationFileInput[],
    @arg('plan', () => ID, 'The id of the plan of these files.') plan: string,
    @deleteArg() deletes: boolean,
  ) {
    return applyConfiguration(app, caller, { files, deletes, plan }, fileFormatOf(schema));
  }
}
