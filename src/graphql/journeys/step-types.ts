// biome-ignore-all lint/suspicious/noThenProperty: `then` is a list of steps, and is never awaited.

import { Float, ID, Int } from 'type-graphql';
import { RulesInputType } from '../audiences/rule-types.ts';
import { field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { EventMatchType } from '../common/event-match-type.ts';
import { JsonScalar } from '../common/scalars.ts';
import { VehicleInput } from '../experiences/vehicle-types.ts';

const AWAITED = 'Events that are logged after the run began, and not dated before its trigger.';

@objectType('Awaited', AWAITED)
@inputType('AwaitedInput', AWAITED)
export class AwaitedType extends EventMatchType {
  @field(() => Boolean, "It must have the run's key, at the same path.", false)
  sameKey!: boolean;

  @optionalField(() => ID, 'It must be about the message that the run sent at this step.')
  step?: string | null;
}

@inputType('SendStepInput', 'A message. The run goes on once it has left, or was skipped.')
class SendStepInput {
  @field(() => VehicleInput, 'A mail, a push message or a webhook. Liquid sees `event`.')
  vehicle!: VehicleInput;

  @optionalField(() => ID, 'Those who do not want this topic skip the message.')
  topic?: string | null;

  @field(() => Boolean, 'It is owed to the person. Only a trusted event sets it off.', false)
  transactional!: boolean;
}

@inputType('WaitStepInput', 'A wait for a time.')
class WaitStepInput {
  @field(() => Int, 'The least that it lasts.', 0)
  seconds!: number;

  @optionalField(() => String, "A time of day in the person's zone, such as 09:00.")
  until?: string | null;

  @optionalField(() => [Int], 'The days on which it may end. 1 is Monday.')
  weekdays?: number[] | null;
}

@inputType('WaitForStepInput', 'A wait for an event. One that came earlier in the run counts too.')
class WaitForStepInput {
  @field(() => AwaitedType, 'What it waits for.')
  match!: AwaitedType;

  @field(() => Int, 'The most that it lasts.')
  seconds!: number;

  @field(() => [StepInput], 'If the event comes.', [])
  then!: StepInput[];

  @field(() => [StepInput], 'If the time runs out.', [])
  otherwise!: StepInput[];
}

@inputType('CaseInput', 'Whatever it gives must hold.')
class CaseInput {
  @optionalField(() => RulesInputType, 'Rules on the person.')
  person?: RulesInputType | null;

  @optionalField(() => String, 'FilterQL over the trigger event.')
  event?: string | null;

  @field(() => [StepInput], 'Its path.')
  steps!: StepInput[];
}

@inputType('BranchStepInput', 'Takes the first case that holds at that moment.')
class BranchStepInput {
  @field(() => [CaseInput], 'One to twenty.')
  cases!: CaseInput[];

  @field(() => [StepInput], 'If none holds.', [])
  otherwise!: StepInput[];
}

@inputType('ArmInput', 'One path of a random split.')
class ArmInput {
  @field(() => Float, 'Its share of the runs. The shares add up to 100.')
  percent!: number;

  @field(() => [StepInput], 'Its path.')
  steps!: StepInput[];
}

@inputType('StepInput', 'An id, and exactly one kind. After a path, the run goes on with the next.')
export class StepInput {
  @field(() => ID, 'Unique in the journey. A step that keeps it keeps its counts and results.')
  id!: string;

  @optionalField(() => String, 'The name that people see.')
  name?: string | null;

  @optionalField(() => SendStepInput, 'Sends a message.')
  send?: SendStepInput | null;

  @optionalField(() => WaitStepInput, 'Waits for a time.')
  wait?: WaitStepInput | null;

  @optionalField(() => WaitForStepInput, 'Waits for an event.')
  waitFor?: WaitForStepInput | null;

  @optionalField(() => BranchStepInput, 'Chooses a path by rules.')
  branch?: BranchStepInput | null;

  @optionalField(() => [ArmInput], 'Chooses a path at random.')
  split?: ArmInput[] | null;

  @optionalField(() => JsonScalar, 'Profile fields to set. Texts are Liquid, and `null` clears.')
  update?: unknown;

  @optionalField(() => Boolean, 'Ends the run.')
  exit?: boolean | null;
}
