import { Ctx, Mutation, Query, Resolver } from 'type-graphql';
import * as sso from '../../app/team/single-sign-on.ts';
import type { Role } from '../../domain/key/role.ts';
import type { GraphqlContext } from '../common/context.ts';
import { arg, field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { RoleEnum } from './key-resolver.ts';

const ABOUT = {
  issuer: "The provider's address, under which it has /.well-known/openid-configuration.",
  clientId: 'What the provider calls Baton.',
  domains: 'Anyone with a verified address at one of these may join without an invitation.',
  role: 'The role of those who join by their domain: VIEWER, DRAFTER or EDITOR.',
  required: 'Passwords do not work. Keys still do.',
};

@objectType('SingleSignOn', 'Signing in through a provider of OpenID Connect.')
class SingleSignOnType {
  @field(() => String, ABOUT.issuer)
  issuer!: string;

  @field(() => String, ABOUT.clientId)
  clientId!: string;

  @field(() => [String], ABOUT.domains)
  domains!: string[];

  @field(() => RoleEnum, ABOUT.role)
  role!: Role;

  @field(() => Boolean, ABOUT.required)
  required!: boolean;
}

@inputType('SingleSignOnInput', 'What is omitted stays as it was.')
class SingleSignOnInput {
  @optionalField(() => String, ABOUT.issuer)
  issuer?: string | null;

  @optionalField(() => String, ABOUT.clientId)
  clientId?: string | null;

  @optionalField(
    () => String,
    'It is stored encrypted, and never shown. A new issuer needs it again.',
  )
  clientSecret?: string | null;

  @optionalField(() => [String], ABOUT.domains)
  domains?: string[] | null;

  @optionalField(() => RoleEnum, ABOUT.role)
  role?: Role | null;

  @optionalField(() => Boolean, ABOUT.required)
  required?: boolean | null;
}

@Resolver()
export class SingleSignOnResolver {
  @Query(() => SingleSignOnType, {
    nullable: true,
    description: 'How it is set up, if it is. Needs ADMIN.',
  })
  singleSignOn(@Ctx() { app, caller }: GraphqlContext) {
    return sso.showSingleSignOn(app, caller);
  }

  @Query(() => String, {
    description: 'The redirect URI to register at the provider. Needs ADMIN.',
  })
  singleSignOnRedirectUri(@Ctx() { app, caller }: GraphqlContext) {
    app.authorize(caller, 'administer');
    return sso.redirectUriOf(app);
  }

  @Mutation(() => SingleSignOnType, {
    description: 'Sets it up or changes it. A new issuer has to answer. Needs ADMIN.',
  })
  updateSingleSignOn(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => SingleSignOnInput, 'The changes.') input: SingleSignOnInput,
  ) {
    return sso.updateSingleSignOn(app, caller, input);
  }

  @Mutation(() => Boolean, {
    description: 'Turns it off, and ends the sessions that came through it. Needs ADMIN.',
  })
  async removeSingleSignOn(@Ctx() { app, caller }: GraphqlContext) {
    await sso.removeSingleSignOn(app, caller);
    return true;
  }
}
