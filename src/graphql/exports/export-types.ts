import { ArgsType, ID, Int } from 'type-graphql';
import type { ExportCounts, ExportFilter } from '../../app/exports/exports.ts';
import type { ConsentChannel } from '../../domain/activity/schema.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { ExportInput, ExportPatch } from '../../domain/export/commands.ts';
import type { Purpose } from '../../domain/export/export.ts';
import type { ExportStatus } from '../../domain/export/status.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { EntityType } from '../common/entity.ts';
import { pageType } from '../common/paging.ts';
import { DateTime, JsonScalar } from '../common/scalars.ts';

const PURPOSE = 'What the remote list is for.';
const MAPPING = 'The profile fields to send with each person.';
const FIELD_MAPPING = "A profile field, and the provider's name for it.";

const PurposeEnum = enumType<Purpose>('ExportPurpose', PURPOSE, {
  TARGET: "People to reach. It leaves out those who opted out, and its campaign's holdout.",
  SUPPRESS: 'People to keep out. It leaves out only the erased.',
});

export const OptOutChannelEnum = enumType<Uppercase<Exclude<ConsentChannel, 'sms'>> | 'NONE'>(
  'OptOutChannel',
  'The channel whose opt-outs an export leaves out.',
  {
    EMAIL: 'Email. A bounced address is left out too.',
    PUSH: 'Push notifications.',
    ADS: 'Advertising.',
    WEB: 'Messages on the website.',
    NONE: 'It leaves out no opt-outs.',
  },
);

export const ExportStatusEnum = enumType<ExportStatus>('ExportStatus', 'Whether an export sends.', {
  ACTIVE: 'It sends every entry and exit.',
  PAUSED: 'It only removes those who opt out or are erased, until it is resumed.',
  SCHEDULED: "It waits for its experience's start date.",
  STOPPED: 'Its experience is unpublished or has ended. It acts as if paused.',
  DELETED: 'It only removes those who are erased.',
});

@objectType('FieldMapping', FIELD_MAPPING)
@inputType('FieldMappingInput', FIELD_MAPPING)
class FieldMappingType {
  @field(() => String, 'The profile field.')
  field!: string;

  @optionalField(() => String, 'One entry of a map field.')
  key?: string | null;

  @optionalField(() => String, "The provider's name for it. By default, the key or the field.")
  as?: string | null;
}

@objectType('Export', 'Keeps a list at a provider equal to an audience.')
export class ExportType extends EntityType {
  @field(() => PurposeEnum, PURPOSE)
  purpose!: Purpose;

  @field(() => JsonScalar, 'Which remote list.')
  settings!: JsonObject;

  @field(() => [FieldMappingType], MAPPING)
  mapping!: FieldMappingType[];
}

@objectType('ExportCounts', "Where an export's people stand.")
export class ExportCountsType implements ExportCounts {
  @field(() => Int, 'Accepted by the provider, and not removed since.')
  synced!: number;

  @field(() => Int, 'Sent, with no final answer from the provider so far.')
  pending!: number;

  @field(() => Int, 'Turned down for good.')
  failed!: number;
}

@objectType('ExportFailure', 'Someone whom the provider turned down. A resync tries them again.')
export class ExportFailureType {
  @field(() => ID, 'The person.')
  profileId!: string;

  @field(() => String, 'Why.')
  reason!: string;

  @field(() => DateTime, 'When.')
  at!: Instant;
}

export const ExportFailurePage = pageType('ExportFailure', ExportFailureType);

@inputType('UpdateExportInput', 'Changes to an export. An omitted field is unchanged.')
export class UpdateExportInput implements ExportPatch {
  @optionalField(() => String, 'By default, the names of the audience and the connection.')
  name?: string | null;

  @optionalField(() => String, 'Made from the name if there is none.')
  slug?: string | null;

  @optionalField(() => [FieldMappingType], MAPPING)
  mapping?: FieldMappingType[] | null;

  @optionalField(
    () => OptOutChannelEnum,
    'For a `TARGET` export through a webhook. By default, `EMAIL`.',
  )
  optOutChannel?: string | null;

  @optionalField(() => ID, 'A `TARGET` export leaves out those who do not want this topic.')
  topic?: string | null;
}

@inputType('CreateExportInput', 'A new export.')
export class CreateExportInput extends UpdateExportInput implements ExportInput {
  @field(() => ID, 'Any audience, a generated segment too.')
  audience!: string;

  @field(() => ID, 'A connection to a provider that syncs.')
  connection!: string;

  @field(() => PurposeEnum, PURPOSE, 'TARGET')
  purpose!: Purpose;

  @optionalField(() => JsonScalar, "Checked against the provider's `exportForm`.")
  settings?: unknown;
}

@ArgsType()
export class ExportArgs implements ExportFilter {
  @optionalField(() => ID, 'Only the exports of this audience.')
  audience?: string | null;

  @optionalField(() => ID, 'Only the exports through this connection.')
  connection?: string | null;
}
