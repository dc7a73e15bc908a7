import { ID, Int } from 'type-graphql';
import type { MessageTally } from '../../app/journeys/rehearsal/findings.ts';
import type { RehearsalStatus } from '../../app/journeys/rehearsal/rehearsal.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { EndCode } from '../../domain/journey/run/events.ts';
import type { SendStatus } from '../../domain/message/send.ts';
import type { Person } from '../../projections/membership/plan.ts';
import { enumType, field, objectType, optionalField } from '../common/decorators.ts';
import { DateTime, JsonScalar } from '../common/scalars.ts';
import { ProfileType } from '../profiles/profile-types.ts';
import { SendStatusEnum } from '../sends/send-types.ts';
import { EndingEnum, RunTriggerType, VisitType } from './run-types.ts';

const StatusEnum = enumType<RehearsalStatus>('RehearsalStatus', 'How far a rehearsal is.', {
  RUNNING: 'Its figures are of the people so far.',
  DONE: 'It has been through everyone.',
  CANCELLED: 'It was cancelled, or another of its journey took its place.',
  FAILED: '`error` says why.',
});

const OutcomeEnum = enumType<MessageTally['outcome']>('RehearsedOutcome', 'How messages fared.', {
  SENT: 'They would have left.',
  SKIPPED: 'They would never have left.',
  HELD: 'They would have waited. Each is also counted for what became of it then.',
});

@objectType('RehearsedMessages', 'The messages of one step that fared alike.')
export class MessageTallyType {
  @field(() => ID, "The step's id.")
  stepId!: string;

  @field(() => OutcomeEnum, 'How they fared.')
  outcome!: MessageTally['outcome'];

  @optionalField(() => String, 'Why they were skipped or held, such as NO_CONSENT.')
  code?: string;

  @field(() => Int, 'How many.')
  count!: number;
}

@objectType('DayCount', 'How many on one day.')
export class DayCountType {
  @field(() => String, "As in 2027-03-01, in the account's zone.")
  day!: string;

  @field(() => Int, 'How many.')
  count!: number;
}

@objectType('SampleMessage', 'A message as it would have been.')
class SampleMessageType {
  @field(() => SendStatusEnum, 'SENT, SKIPPED, or still WAITING when the period ended.')
  status!: SendStatus;

  @field(() => String, 'email, sms, push or webhook.')
  channel!: string;

  @optionalField(() => DateTime, 'When it would have left, or been skipped.')
  endedAt?: Instant;

  @optionalField(() => String, 'Why it was held or skipped, in words.')
  reason?: string;

  @optionalField(() => String, 'Its subject or title.')
  subject?: string;

  @optionalField(() => JsonScalar, 'The detail, personalised, if it would have left.')
  content?: JsonObject;
}

@objectType('SampleStep', "A rehearsed run's time at one step.")
class SampleStepType extends VisitType {
  @optionalField(() => SampleMessageType, "A send step's message.")
  message?: SampleMessageType;
}

@objectType('SampleRun', 'One run of a rehearsal.')
export class SampleType {
  @field(() => ProfileType, 'The person, as they are today.')
  profile!: Person;

  @field(() => RunTriggerType, 'What set it off.')
  trigger!: RunTriggerType;

  @optionalField(() => EndingEnum, 'Null if it was open when the period ended.')
  ending?: EndCode;

  @field(() => [SampleStepType], 'The steps that it came to, in order.')
  steps!: SampleStepType[];
}

@objectType('Rehearsal', 'A draft, run over a past period. It lives in the memory of one node.')
export class RehearsalType {
  @field(() => ID, 'Follow it with `rehearsal`.')
  id!: string;

  @field(() => StatusEnum, 'How far it is.')
  status!: RehearsalStatus;

  @optionalField(() => String, 'Why it failed.')
  error?: string;

  @field(() => Int, 'How many people it has been through.')
  peopleDone!: number;

  @field(() => Int, 'How many there were when it began.')
  peopleTotal!: number;
}
