import type { Identity } from '../../app/profiles/lookup.ts';
import { arg, field, inputType, objectType } from '../common/decorators.ts';
import { pageType } from '../common/paging.ts';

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
