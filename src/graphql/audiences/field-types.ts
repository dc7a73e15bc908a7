import { ArgsType, Float, Int, registerEnumType } from 'type-graphql';
import type { CatalogField, FieldFilter, ValuesRequest } from '../../app/audiences/fields.ts';
import type { CityCentre } from '../../domain/audience/city-centres.ts';
import type { FieldType } from '../../domain/common/field.ts';
import type { Operator } from '../../domain/rules/rule.ts';
import { field, objectType, optionalField } from '../common/decorators.ts';
import { PageArgs, pageType } from '../common/paging.ts';
import { JsonScalar } from '../common/scalars.ts';
import { OperatorEnum } from './rule-types.ts';

export const FieldTypeEnum = {
  TEXT: 'text',
  NUMBER: 'number',
  BOOLEAN: 'boolean',
  DATE: 'date',
  SET: 'set',
  MAP: 'map',
  GEO: 'geo',
} satisfies Record<Uppercase<FieldType>, FieldType>;

registerEnumType(FieldTypeEnum, {
  name: 'ProfileFieldType',
  description: 'What a field holds.',
  valuesConfig: {
    TEXT: { description: 'Text.' },
    NUMBER: { description: 'A number.' },
    BOOLEAN: { description: 'True or false.' },
    DATE: { description: 'A date and time.' },
    SET: { description: 'Any number of texts.' },
    MAP: { description: 'Values by key.' },
    GEO: { description: 'A latitude and a longitude.' },
  },
});

export const KEY = 'For a map: read this entry.';

@objectType('ProfileField', 'Something that a rule can ask about.')
export class ProfileFieldType implements Omit<CatalogField, 'id'> {
  @field(() => String, 'Its name in a rule.')
  name!: string;

  @optionalField(() => String, 'What it holds.')
  description?: string;

  @field(() => FieldTypeEnum, 'For a custom field, the type that was sent most often.')
  type!: FieldType;

  @optionalField(() => FieldTypeEnum, "The type of a map's values.")
  valueType?: FieldType;

  @field(() => [OperatorEnum], 'The operators that fit it.')
  operators!: Operator[];

  @field(() => [OperatorEnum], "The operators that fit a map's entry.")
  valueOperators!: Operator[];

  @field(() => [String], 'The data streams that have fed it.')
  sources!: string[];

  @field(
    () => Float,
    'The part of all profiles that have it, from 0 to 1. Past 5,000 profiles it is an estimate.',
  )
  coverage!: number;

  @field(() => [String], 'For `affinities`: the topics that match the search.')
  matchingKeys!: string[];
}

export const ProfileFieldPage = pageType('ProfileField', ProfileFieldType);

@objectType('ValueCount', 'A value, and how many profiles have it.')
export class ValueCountType {
  @field(() => JsonScalar, 'A date is in ISO form.')
  value!: unknown;

  @field(() => Int, 'How many profiles have it.')
  count!: number;
}

@objectType('HistogramBucket', 'A range of numbers or dates.')
export class BucketType {
  @field(() => JsonScalar, 'Its start, which is included. A date is in ISO form.')
  from!: unknown;

  @field(() => JsonScalar, 'Its end, which only the last bucket includes.')
  to!: unknown;

  @field(() => Int, 'How many profiles lie in it.')
  count!: number;

  @field(() => Boolean, 'It gathers the few values that lie far out, and is wider than the others.')
  isTail!: boolean;
}

@ArgsType()
export class FieldListArgs extends PageArgs implements FieldFilter {
  @optionalField(() => String, 'Part of a name, a description or a topic of interest.')
  search?: string | null;

  @optionalField(() => String, 'Only those that this data stream has fed.')
  source?: string | null;

  @optionalField(() => FieldTypeEnum, 'Only those of this type.')
  type?: FieldType | null;

  @optionalField(() => Float, 'Only those that this part of all profiles have, from 0 to 1.')
  coverageAtLeast?: number | null;
}

@ArgsType()
export class RankingArgs implements ValuesRequest {
  @optionalField(() => String, 'Only those that hold this text, in any case.')
  search?: string | null;

  @field(() => Int, 'How many to list.', 20)
  first!: number;
}

@ArgsType()
export class TopValuesArgs extends RankingArgs {
  @optionalField(() => String, KEY)
  key?: string | null;
}

@objectType('CityCentre', 'The middle of some people who live near each other.')
export class CityCentreType implements CityCentre {
  @field(() => Float, 'Its latitude, to two decimals.')
  lat!: number;

  @field(() => Float, 'Its longitude, to two decimals.')
  lon!: number;

  @optionalField(() => String, 'The region that most of them name.')
  region?: string;

  @optionalField(() => String, 'The country that most of them name.')
  country?: string;

  @field(() => Int, 'How many they are. Past 2,000 in all, this is an estimate.')
  count!: number;
}
