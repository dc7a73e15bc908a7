import { Int } from 'type-graphql';
import type { Instant } from '../../domain/common/time.ts';
import { field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { EntityType } from '../common/entity.ts';
import { DateTime } from '../common/scalars.ts';

const NAME = 'The name that people see.';
const FOLDER = 'The name of its folder, directly under `BATON_EXPORT_DIR`. It cannot change.';
const HOURS = 'The hours between two batches, from 1 to 168.';
const PAUSED = 'It passes on only erasures, and goes on from the same place later.';

@objectType('WarehouseBatch', 'One set of files that an export wrote.')
export class WarehouseBatchType {
  @field(() => Int, "It is in the files' names, and in their column `batch`.")
  number!: number;

  @field(() => DateTime, 'When it was complete.')
  at!: Instant;

  @field(() => Int, 'How many events it added.')
  events!: number;

  @field(() => Int, 'How many messages it added.')
  messages!: number;

  @field(() => Int, 'How many erased identities and undone imports it passed on.')
  removals!: number;

  @optionalField(
    () => Int,
    'How many profiles there were. A batch that catches up, or of erasures, writes none.',
  )
  profiles?: number;
}

@objectType('WarehouseExport', 'It writes events, messages and profiles to Parquet files.')
export class WarehouseExportType extends EntityType {
  @field(() => String, FOLDER)
  folder!: string;

  @field(() => Int, HOURS)
  everyHours!: number;

  @field(() => Boolean, PAUSED)
  paused!: boolean;
}

@inputType('CreateWarehouseExportInput', 'A new warehouse export.')
export class CreateWarehouseExportInput {
  @field(() => String, NAME)
  name!: string;

  @optionalField(() => String, 'Made from the name if there is none.')
  slug?: string | null;

  @field(() => String, FOLDER)
  folder!: string;

  @field(() => Int, HOURS, 24)
  everyHours!: number;

  @field(() => Boolean, PAUSED, false)
  paused!: boolean;
}

@inputType('UpdateWarehouseExportInput', 'What changes. An omitted field stays as it is.')
export class UpdateWarehouseExportInput {
  @optionalField(() => String, NAME)
  name?: string | null;

  @optionalField(() => Int, HOURS)
  everyHours?: number | null;

  @optionalField(() => Boolean, PAUSED)
  paused?: boolean | null;
}
