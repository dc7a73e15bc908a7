// A file holds the input that would create its object, less its slug and with its state.
import {
  assertInputObjectType,
  extendSchema,
  GraphQLInputObjectType,
  type GraphQLSchema,
  parse,
} from 'graphql';
import type { FileFormat } from '../../app/manifests/format.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import { isJsonObject, type JsonObject } from '../../domain/common/json.ts';
import { badInput } from '../../domain/common/refusal.ts';
import type { Folder } from '../../domain/manifest/folders.ts';
import { readInput, writeInput } from '../common/input-values.ts';

interface FileType {
  readonly input: string;
  readonly without?: readonly string[];
  /** More fields, in GraphQL's own notation. */
  readonly with?: string;
}

const WEIGHT = '"Among its siblings, the highest weight goes first." weight: Int! = 0';
const POSITION = '"Its place among its siblings. The first is 1." position: Int';
const PAUSED = 'paused: Boolean! = false';
const SECRETS =
  '"For each secret, the variable that holds it, as in $MAIL_PASSWORD." secrets: JSON';

const FILE_TYPES: Record<Folder | 'settings', FileType> = {
  settings: { input: 'UpdateSettingsInput', with: 'pageTexts: [PageLanguageInput!]' },
  connections: {
    input: 'CreateConnectionInput',
    without: ['settings'],
    with: `settings: JSON! = {} ${SECRETS} "The first daily limit of a warm-up." warmUpFrom: Int`,
  },
  topics: { input: 'CreateTopicInput' },
  'coupon-pools': { input: 'CreateCouponPoolInput', without: ['codes'] },
  'product-feeds': { input: 'CreateProductFeedInput', without: ['url'], with: SECRETS },
  sources: { input: 'CreateSourceInput', without: ['url'], with: SECRETS },
  'warehouse-exports': { input: 'CreateWarehouseExportInput' },
  'computed-fields': { input: 'CreateComputedFieldInput' },
  'audience-groups': { input: 'CreateAudienceGroupInput' },
  audiences: { input: 'CreateAudienceInput' },
  lookalikes: { input: 'CreateLookalikeInput' },
  'mail-parts': { input: 'CreateMailPartInput' },
  transactional: {
    input: 'CreateTransactionalInput',
    with: '"It is the mail that asks to confirm a sign-up." confirmation: Boolean! = false',
  },
  broadcasts: { input: 'CreateBroadcastInput' },
  journeys: {
    input: 'CreateJourneyInput',
    with: `"Turning it off ends the open runs." published: Boolean! = false ${PAUSED} ${WEIGHT}`,
  },
  campaigns: { input: 'CreateCampaignInput', without: ['stages'], with: WEIGHT },
  stages: {
    input: 'StageInput',
    without: ['experiences'],
    with: `campaign: ID! ${POSITION} ${WEIGHT}`,
  },
  experiences: {
    input: 'CreateExperienceInput',
    with: `
      published: Boolean! = false
      "Whom a message goes to: its target's members at the publish, later ones, or both."
      recipients: Recipients! = BOTH
      "Of a stage's like messages with one name here, a person gets one."
      variantSet: String
      "Answers a publish that asks whether it is a variant."
      variant: Boolean
      ${POSITION} ${WEIGHT}`,
  },
  exports: { input: 'CreateExportInput', with: PAUSED },
  reports: { input: 'CreateReportInput' },
  templates: {
    input: 'CreateTemplateInput',
    without: ['fromCampaign', 'fromExperience'],
    with: '"For each stage, its weight and those of its experiences." weights: [StageWeightsInput!]',
  },
};

const NESTED_TYPES = `
  input PageLanguageInput { language: String!, texts: [PageTextInput!]! }
  input StageWeightsInput { stage: Int!, experiences: [Int!]! }`;

/** What a reader looks for comes first in a file, and what runs long comes last. */
const FIRST = ['name', 'description', 'published', 'paused', 'provider', 'campaign', 'stage'];
const LAST = ['rules', 'vehicle', 'variants', 'steps', 'blocks'];

const placeOf = (field: string) =>
  FIRST.includes(field) ? FIRST.indexOf(field) - FIRST.length : Number(LAST.includes(field));

/** By folder. They are no part of the API's own schema. */
export const fileTypesOf = memoized((schema: GraphQLSchema) => {
  const files = Object.entries(FILE_TYPES);
  const additions = files.map(([, file], index) =>
    file.with ? `input Addition${index} { ${file.with} }` : '',
  );
  const extended = extendSchema(schema, parse([NESTED_TYPES, ...additions].join('\n')));
  const fieldsOf = (name: string) =>
    Object.entries(assertInputObjectType(extended.getType(name)).toConfig().fields);

  return new Map(
    files.map(([folder, { input, without = [], with: added }], index) => {
      const fields = [
        ...fieldsOf(input).filter(([name]) => name !== 'slug' && !without.includes(name)),
        ...(added ? fieldsOf(`Addition${index}`) : []),
      ].sort(([a], [b]) => placeOf(a) - placeOf(b));
      const name = folder.replace(/(?:^|-)(\w)/g, (_, letter) => letter.toUpperCase());
      return [folder, new GraphQLInputObjectType({ name, fields: Object.fromEntries(fields) })];
    }),
  );
});

export function fileFormatOf(schema: GraphQLSchema): FileFormat {
  const typeOf = (folder: string) => assertInputObjectType(fileTypesOf(schema).get(folder));
  return {
    read(folder, content) {
      if (isJsonObject(content)) return readInput(typeOf(folder), content) as object;
      throw badInput('', 'A file holds names with their values, such as "name: Welcome".');
    },
    write: (folder, body) => writeInput(typeOf(folder), body) as JsonObject,
  };
}
