import type { Identity } from '../../app/profiles/lookup.ts';
import type { Instant } from '../../domain/common/time.ts';
import { arg, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { pageType } from '../common/paging.ts';
import { DateTime } from '../common/scalars.ts';

/** Its root is a `Person`. */
@objectType('Profile', 'All that is known of one person.')
export class ProfileType {}

export const ProfilePage = pageType('Profile', ProfileType);

@objectType('Identifier', 'One of the ways in which a person is known.')
export class IdentifierType {
  @field(() => String, 'Its kind, such as `email`.')
  key!: string;

  @field(() => String, 'Its value.')
  value!: string;

  @field(() => DateTime, 'The earliest event that gave it.')
  firstSeenAt!: Instant;

  @field(() => DateTime, 'The latest event that gave it.')
  lastSeenAt!: Instant;

  @field(() => Boolean, 'Whether it has come only with a public key, or with none.')
  untrusted!: boolean;

  @field(() => Boolean, 'Whether it is the one of its kind that fields and messages use.')
  current!: boolean;

  @optionalField(() => DateTime, 'When an editor replaced this address with another.')
  retiredAt?: Instant;
}

@objectType('Join', 'Why two identifiers are in one profile: the event that showed them together.')
export class JoinType {
  @field(() => [IdentifierType], 'The two. In an event, the higher-ranked is first.')
  identifiers!: IdentifierType[];

  @field(() => DateTime, 'The time of the event.')
  at!: Instant;

  @field(() => String, "Its type, or a custom event's name.")
  eventType!: string;

  @field(() => String, 'The data stream that it was sent to.')
  source!: string;

  @field(() => Boolean, 'Whether it came with a public key, or with none.')
  untrusted!: boolean;

  @field(() => Boolean, 'Whether it made one profile of two.')
  merged!: boolean;

  @field(() => Boolean, 'Whether an editor gave the second as the address of the first.')
  byHand!: boolean;
}

@objectType('Choice', 'What a person has said of a channel or a topic.')
export abstract class ChoiceType {
  @field(() => Boolean, 'By what they said, or else by whether it needs an opt-in.')
  allowed!: boolean;

  @optionalField(() => Boolean, 'What stands of all that they said. Absent if they said nothing.')
  stated?: boolean;

  @optionalField(() => DateTime, 'Their latest yes.')
  grantedAt?: Instant;

  @optionalField(() => DateTime, 'Their latest opt-out or spam report.')
  optedOutAt?: Instant;

  @field(
    () => Boolean,
    'Whether that opt-out came from a browser with no proof that it was theirs.',
  )
  optOutUnproven!: boolean;
}

@objectType('Consent', 'Whether a person may be reached on one channel.')
export class ConsentType extends ChoiceType {
  @field(() => String, 'email, push, ads, web or sms.')
  channel!: string;

  @optionalField(() => DateTime, 'The end of the pause that they are in.')
  pauseEndsAt?: Instant;

  @optionalField(() => DateTime, 'The latest hard bounce of their current address.')
  bouncedAt?: Instant;
}

@objectType('Phone', "A person's phone number, as it is read for texts.")
export class PhoneType {
  @field(() => String, 'cell or phone.')
  field!: string;

  @optionalField(() => String, 'In E.164. Absent if it cannot be texted.')
  number?: string;

  @optionalField(() => String, 'Why it cannot be texted.')
  problem?: string;

  @optionalField(() => DateTime, 'When it replied STOP, unless a START has lifted that.')
  stoppedAt?: Instant;

  @field(() => Boolean, 'They have said yes to texts, but not for this number.')
  agreedForAnother!: boolean;
}

@inputType('IdentityInput', 'Names a person.')
export class IdentityInput implements Identity {
  @field(
    () => String,
    'userId, customId, customId2, customId3, username, email, emailHash, _uid or id.',
  )
  key!: string;

  @field(() => String, 'Its value.')
  value!: string;
}

export function identityArg() {
  return arg('identity', () => IdentityInput, 'The person.');
}
