import { Ctx, ID, Mutation, Resolver } from 'type-graphql';
import {
  createProfile,
  type NewProfile,
  type ProfileChanges,
  updateProfile,
} from '../../app/profiles/edit.ts';
import type { Json } from '../../domain/common/json.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, inputType, optionalField } from '../common/decorators.ts';
import { JsonScalar } from '../common/scalars.ts';
import { type IdentityInput, identityArg, ProfileType } from './profile-types.ts';

const FIELDS = "Fields and `consent`, as in an event's `profile`.";

@inputType('UpdateProfileInput', 'What to correct. Whatever is left out stays as it is.')
class UpdateProfileInput implements ProfileChanges {
  @optionalField(() => String, 'Replaces their address. Their history and opt-outs stay.')
  email?: string | null;

  @optionalField(() => JsonScalar, `${FIELDS} A \`null\` clears a field.`)
  profile?: Json;

  @optionalField(() => ID, 'The id of the profile that has `email`, to merge the two.')
  mergeWith?: string | null;
}

@inputType('CreateProfileInput', 'A new person. They need an address, a user id, or both.')
class CreateProfileInput implements NewProfile {
  @optionalField(() => String, 'Their address.')
  email?: string | null;

  @optionalField(() => String, 'Their id in your own system.')
  userId?: string | null;

  @optionalField(() => JsonScalar, FIELDS)
  profile?: Json;
}

@Resolver()
export class ProfileEditResolver {
  @Mutation(() => ProfileType, {
    description: "Corrects a person. Someone else's address is a CONFLICT, with their `id`.",
  })
  updateProfile(
    @Ctx() { app, caller }: GraphqlContext,
    @identityArg() identity: IdentityInput,
    @arg('input', () => UpdateProfileInput, 'The changes.') input: UpdateProfileInput,
  ) {
    return updateProfile(app, caller, identity, input);
  }

  @Mutation(() => ProfileType, {
    description: 'Adds a person by hand. One who is known already is a CONFLICT, with their `id`.',
  })
  createProfile(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => CreateProfileInput, 'The person.') input: CreateProfileInput,
  ) {
    return createProfile(app, caller, input);
  }
}
