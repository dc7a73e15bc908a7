import { Float, Int } from 'type-graphql';
import type { Patch } from '../../domain/catalog/input.ts';
import type { BroadcastGuard, SelfPause } from '../../domain/deliverability/guard.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';

export const GUARD = 'When a broadcast pauses itself.';
const BOUNCES = 'Above this percentage of bounces. At 100, never.';
const COMPLAINTS = 'Above this percentage of spam complaints. At 100, never.';
const MINIMUM = 'Not before it has sent this many mails.';

@objectType('BroadcastGuard', GUARD)
export class BroadcastGuardType implements BroadcastGuard {
  @field(() => Float, BOUNCES)
  bouncePercent!: number;

  @field(() => Float, COMPLAINTS)
  complaintPercent!: number;

  @field(() => Int, MINIMUM)
  minimumMails!: number;
}

@inputType('BroadcastGuardInput', 'An omitted part is unchanged; `null` restores its default.')
export class BroadcastGuardInput implements Patch<BroadcastGuard> {
  @optionalField(() => Float, BOUNCES)
  bouncePercent?: number | null;

  @optionalField(() => Float, COMPLAINTS)
  complaintPercent?: number | null;

  @optionalField(() => Int, MINIMUM)
  minimumMails?: number | null;
}

const CauseEnum = enumType<SelfPause['cause']>('SelfPauseCause', 'What there was too much of.', {
  BOUNCES: 'Mail to addresses that do not exist.',
  COMPLAINTS: 'Mail that was reported as spam.',
});

@objectType('SelfPause', 'Why a broadcast paused itself, with the figures as they were then.')
export class SelfPauseType implements SelfPause {
  @field(() => CauseEnum, 'What there was too much of.')
  cause!: SelfPause['cause'];

  @field(() => Int, 'How many mails bounced, or were complained of.')
  count!: number;

  @field(() => Int, 'Of how many since its occurrence began, or it was last resumed.')
  sent!: number;

  @field(() => Float, 'The percentage that was allowed.')
  limitPercent!: number;
}
