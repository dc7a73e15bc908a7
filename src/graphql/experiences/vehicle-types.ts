import { Float, ID } from 'type-graphql';
import type { Tactic } from '../../domain/experience/vehicle.ts';
import { enumType, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { JsonScalar } from '../common/scalars.ts';

const TACTIC = 'What the experience is meant to do.';
const PROVIDER = "The provider's slug, such as `web` or `smtp`.";
const AGGRESSION = 'From 0 to 1. Below 1, it is kept from people who are unlikely to convert.';

const TacticEnum = enumType<Tactic>('Tactic', TACTIC, {
  CAPTURE_LEADS: 'Ask for an address.',
  PRESENT_MESSAGE: 'Say something.',
  TARGET_URL: 'Lead to a page.',
  RECOMMEND_CONTENT: 'Suggest items.',
  SITE_GATE: 'Close the site until a form is filled in.',
});

@objectType('VehicleContent', 'The optional parts of a vehicle.')
@inputType('VehicleContentInput', 'The optional parts of a vehicle.')
abstract class VehicleContent {
  @optionalField(() => String, 'A label; `send` or `sync` chooses between the two.')
  providerChannel?: string | null;

  @optionalField(() => String, 'Its id at the provider.')
  externalId?: string | null;

  @optionalField(() => JsonScalar, 'The content. Its text may use Liquid.')
  detail?: unknown;

  @optionalField(() => JsonScalar, 'Deep-merged over `detail`.')
  detailOverride?: unknown;
}

@objectType('Vehicle', 'How an experience is delivered.')
export class VehicleType extends VehicleContent {
  @field(() => ID, "The provider's id.")
  providerId!: string;

  @field(() => String, PROVIDER)
  providerSlug!: string;

  @field(() => String, 'web, email, sms, push, ads or webhook. It comes with the provider.')
  channel!: string;

  @field(() => String, '`show` by the caller, `send` each message, or `sync` a remote list.')
  mode!: string;

  @field(() => TacticEnum, TACTIC)
  tactic!: Tactic;

  @field(() => Float, AGGRESSION)
  aggression!: number;
}

@inputType('VehicleInput', 'How a new experience is delivered.')
export class VehicleInput extends VehicleContent {
  @field(() => String, PROVIDER)
  provider!: string;

  @optionalField(() => ID, 'The connection to the provider.')
  connection?: string | null;

  @field(() => TacticEnum, TACTIC, 'PRESENT_MESSAGE')
  tactic!: Tactic;

  @field(() => Float, AGGRESSION, 1)
  aggression!: number;
}

@inputType('UpdateVehicleInput', 'An omitted field is unchanged, and `null` clears it.')
export class UpdateVehicleInput extends VehicleContent {
  @optionalField(() => String, PROVIDER)
  provider?: string | null;

  @optionalField(() => ID, 'The connection to the provider.')
  connection?: string | null;

  @optionalField(() => TacticEnum, TACTIC)
  tactic?: Tactic | null;

  @optionalField(() => Float, AGGRESSION)
  aggression?: number | null;

  @optionalField(() => Boolean, 'Replace `detailOverride` instead of merging into it.')
  cleanOverride?: boolean | null;
}
