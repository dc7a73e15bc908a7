import { ArgsType, Float, Int } from 'type-graphql';
import type { Overlap } from '../../app/audiences/comparison.ts';
import type { SizeHistoryRequest, SizeInterval } from '../../app/audiences/sizes.ts';
import type { Instant } from '../../domain/common/time.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { pageType } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';
import { CharacteristicType } from './trait-types.ts';

const SizeIntervalEnum = enumType<SizeInterval>('SizeInterval', 'The time between two sizes.', {
  HOUR: 'Every recording.',
  DAY: 'The last recording of each day, in UTC.',
});

@ArgsType()
export class SizeHistoryArgs implements SizeHistoryRequest {
  @optionalField(() => DateTime, 'By default, 30 days before `to`.')
  from?: Instant | null;

  @optionalField(() => DateTime, 'By default, now.')
  to?: Instant | null;

  @field(() => SizeIntervalEnum, 'The time between two sizes.', 'HOUR')
  interval!: SizeInterval;
}

@objectType('AudienceSize', "An audience's size at one time.")
export class AudienceSizeType {
  @field(() => DateTime, 'When it was recorded.')
  at!: Instant;

  @field(() => Int, 'How many were in it.')
  size!: number;
}

@objectType('AudienceOverlap', 'How two audiences share their members, exactly.')
export class OverlapType implements Overlap {
  @field(() => Int, 'How many are in both.')
  both!: number;

  @field(() => Int, 'How many are in this one alone.')
  onlyThis!: number;

  @field(() => Int, 'How many are in the other alone.')
  onlyOther!: number;

  @field(() => Float, "The part of this one's members that are in both, from 0 to 1.")
  share!: number;
}

@objectType('Characteristics', 'How members differ from everyone else, in up to 2,000 of each.')
export class CharacteristicsType {
  @field(() => Int, 'How many members were looked at.')
  membersSampled!: number;

  @field(() => Int, 'How many others were looked at.')
  othersSampled!: number;

  @field(() => [CharacteristicType], 'The widest gap first.')
  items!: CharacteristicType[];
}

@objectType('AudienceLogEntry', 'A change to an audience, or a run of one of its jobs.')
class LogEntryType {
  @field(() => DateTime, 'When.')
  at!: Instant;

  @field(() => String, "The event's type, or `JobRun`.")
  type!: string;

  @field(() => String, 'The name of the key, or `baton`.')
  actor!: string;

  @field(() => String, 'What happened, in words.')
  message!: string;

  @field(() => Boolean, 'Whether something went wrong.')
  isError!: boolean;
}

export const AudienceLogPage = pageType('AudienceLogEntry', LogEntryType);
