import { Ctx, Mutation, Query, Resolver } from 'type-graphql';
import { replaceIdentitySecret, showIdentitySecret } from '../../app/access/identity-tokens.ts';
import type { GraphqlContext } from '../common/context.ts';
import { field, objectType } from '../common/decorators.ts';

@objectType('IdentitySecret', "What a site's server signs identity tokens with.")
class IdentitySecretType {
  @field(() => String, 'The secret. Its text, in UTF-8, is the HS256 key.')
  value!: string;

  @field(
    () => Boolean,
    'Whether BATON_IDENTITY_SECRET gives it, so that it cannot be rotated here.',
  )
  isFixed!: boolean;
}

@Resolver()
export class IdentityResolver {
  @Query(() => IdentitySecretType, { description: 'The secret of identity tokens. Needs ADMIN.' })
  identitySecret(@Ctx() { app, caller }: GraphqlContext) {
    return showIdentitySecret(app, caller);
  }

  @Mutation(() => IdentitySecretType, {
    description: 'Makes a new secret. Tokens signed with the old one prove nothing. Needs ADMIN.',
  })
  rotateIdentitySecret(@Ctx() { app, caller }: GraphqlContext) {
    return replaceIdentitySecret(app, caller);
  }
}
