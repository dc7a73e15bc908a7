import { ID, Int } from 'type-graphql';
import type { Instant } from '../../domain/common/time.ts';
import { field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { EntityType } from '../common/entity.ts';
import { DateTime, JsonScalar } from '../common/scalars.ts';

const NAME = 'The name that people see.';
const URL = 'Such as `postgres://user:password@host/database`. It is never shown again.';
const QUERY = 'One SELECT.';
const MAPPING = 'How its columns are read, like the `options` of a file import.';
const MINUTES = 'The minutes between two readings, from 5 to 10,080.';
const PAUSED = 'It is not read.';

@objectType('RowProblem', 'The rows of a reading that one cause befell.')
class RowProblemType {
  @field(() => String, 'The cause, with `…` in place of any value.')
  reason!: string;

  @field(() => Int, 'How many.')
  count!: number;

  @field(() => [Int], "The first five, counted from 1 in the query's order.")
  rows!: number[];
}

@objectType('SourceReading', 'What came of running the query of a source.')
export class SourceReadingType {
  @field(() => DateTime, 'When it ended.')
  at!: Instant;

  @optionalField(() => ID, 'The import that holds what it stored, for `undoImport`.')
  importId?: string;

  @field(() => Int, 'How many rows the query gave.')
  rows!: number;

  @field(() => Int, 'How many events it stored: new ones, and changes to people.')
  stored!: number;

  @field(() => Int, 'How many people and events were as before.')
  unchanged!: number;

  @field(() => Int, 'How many it left out, since their people have been erased.')
  erased!: number;

  @field(() => [RowProblemType], 'The rows that it refused. Their opt-outs are kept.')
  refusals!: RowProblemType[];

  @field(() => [RowProblemType], 'The cells that it could not read, in rows that it took.')
  passedOver!: RowProblemType[];
}

@objectType('Source', 'A query of a PostgreSQL database, whose rows are imported on a schedule.')
export class SourceType extends EntityType {
  @field(() => String, 'The host, port and database of its URL. The rest is kept secret.')
  database!: string;

  @field(() => String, QUERY)
  query!: string;

  @field(() => JsonScalar, MAPPING)
  mapping!: unknown;

  @field(() => Int, MINUTES)
  everyMinutes!: number;

  @field(() => Boolean, PAUSED)
  paused!: boolean;
}

@inputType('CreateSourceInput', 'A new database source.')
export class CreateSourceInput {
  @field(() => String, NAME)
  name!: string;

  @optionalField(() => String, 'Made from the name if there is none.')
  slug?: string | null;

  @field(() => String, URL)
  url!: string;

  @field(() => String, QUERY)
  query!: string;

  @optionalField(() => JsonScalar, MAPPING)
  mapping?: unknown;

  @field(() => Int, MINUTES, 60)
  everyMinutes!: number;

  @field(() => Boolean, PAUSED, false)
  paused!: boolean;
}

@inputType('UpdateSourceInput', 'What changes. An omitted field stays as it is.')
export class UpdateSourceInput {
  @optionalField(() => String, NAME)
  name?: string | null;

  @optionalField(() => String, URL)
  url?: string | null;

  @optionalField(() => String, QUERY)
  query?: string | null;

  @optionalField(() => JsonScalar, MAPPING)
  mapping?: unknown;

  @optionalField(() => Int, MINUTES)
  everyMinutes?: number | null;

  @optionalField(() => Boolean, PAUSED)
  paused?: boolean | null;
}

@inputType('PreviewSourceInput', 'A query to try.')
export class PreviewSourceInput {
  @optionalField(() => ID, 'A saved source, whose URL is used unless another is given.')
  source?: string | null;

  @optionalField(() => String, NAME)
  name?: string | null;

  @optionalField(() => String, URL)
  url?: string | null;

  @field(() => String, QUERY)
  query!: string;

  @optionalField(() => JsonScalar, MAPPING)
  mapping?: unknown;
}
