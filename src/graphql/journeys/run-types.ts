import { ArgsType, ID, Int } from 'type-graphql';
import type { Instant } from '../../domain/common/time.ts';
import type { DeclineCode, EndCode } from '../../domain/journey/run/events.ts';
import { DECLINES, ENDINGS } from '../../domain/journey/run/words.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { PageArgs, pageType } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';
import { SendTriggerType } from '../sends/send-types.ts';

export const EndingEnum = enumType<EndCode>('RunEnding', 'Why a run ended.', ENDINGS);
const DeclineEnum = enumType<DeclineCode>('DeclineCode', 'Why a trigger started no run.', DECLINES);

@objectType('EndingCount', 'The runs that ended for one reason.')
class EndingCountType {
  @field(() => EndingEnum, 'The reason.')
  code!: EndCode;

  @field(() => Int, 'How many.')
  count!: number;
}

@objectType('StepCount', 'The runs that came to one step.')
class StepCountType {
  @field(() => ID, "The step's id.")
  id!: string;

  @field(() => Int, 'How many came to it.')
  entered!: number;

  @field(() => Int, 'How many are at it now.')
  waiting!: number;

  @field(() => [Int], 'How many took each of its paths, in order, with `otherwise` last.')
  paths!: number[];
}

@objectType('JourneyCounts', 'Runs, whatever their version.')
export class CountsType {
  @field(() => Int, 'How many have started.')
  started!: number;

  @field(() => Int, 'How many have not ended.')
  open!: number;

  @field(() => [EndingCountType], 'The rest, by why they ended.')
  endings!: EndingCountType[];

  @field(() => [StepCountType], "The draft's steps, then those that only other versions have.")
  steps!: StepCountType[];
}

@objectType('RunTrigger', 'What set a run off, and when.')
export class RunTriggerType extends SendTriggerType {
  @field(() => String, "The value at the journey's key, or a date trigger's day. It may be empty.")
  key!: string;
}

@objectType('StepVisit', "A run's time at one step.")
export class VisitType {
  @field(() => ID, "The step's id.")
  stepId!: string;

  @field(() => String, "The step's name, or else its id.")
  name!: string;

  @field(() => String, 'send, wait, waitFor, branch, split, update or exit.')
  kind!: string;

  @field(() => DateTime, 'When the run came to it.')
  at!: Instant;

  @optionalField(() => DateTime, 'When a wait is over at the latest.')
  until?: Instant;

  @optionalField(() => DateTime, 'When the run went on.')
  leftAt?: Instant;

  @optionalField(() => Int, 'Which path it took, from 0, with `otherwise` last.')
  path?: number;

  @optionalField(() => String, 'That path in words.')
  pathName?: string;

  @field(() => [String], 'The rules and values that chose the path, or why nothing was set.')
  why!: readonly string[];
}

@objectType('RunStep', "A run's time at one step.")
export class RunStepType extends VisitType {}

@objectType('Run', 'One passage through a journey, by one person, for one key.')
export class RunType {
  @field(() => ID, 'Never changes.')
  id!: string;

  @field(() => Int, 'The published version whose steps it takes.')
  version!: number;

  @field(() => RunTriggerType, 'What set it off.')
  trigger!: RunTriggerType;
}

export const RunPage = pageType('Run', RunType);

@ArgsType()
export class RunArgs extends PageArgs {
  @optionalField(() => ID, 'Only those that are waiting at this step.')
  step?: string | null;
}

@objectType('DeclinedRun', 'A trigger that started no run.')
export class DeclineType {
  @field(() => DeclineEnum, 'Why.')
  code!: DeclineCode;

  @field(() => RunTriggerType, 'The trigger.')
  trigger!: RunTriggerType;
}
