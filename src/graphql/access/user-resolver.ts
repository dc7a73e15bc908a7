import { Ctx, FieldResolver, ID, Mutation, Query, Resolver, Root } from 'type-graphql';
import * as users from '../../app/team/users.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Role } from '../../domain/key/role.ts';
import { statusOf, type User } from '../../domain/team/team.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  enumType,
  field,
  inputType,
  objectType,
  optionalField,
} from '../common/decorators.ts';
import { DateTime } from '../common/scalars.ts';
import { PERSONAL_DATA, RoleEnum } from './key-resolver.ts';

const ROLE = 'ADMIN, EDITOR, DRAFTER or VIEWER.';
const GRANT = `${PERSONAL_DATA} A viewer or a drafter has it only if it is given.`;

const userArg = () => arg('id', () => ID, "A user's id or address.");

const StatusEnum = enumType<ReturnType<typeof statusOf>>(
  'UserStatus',
  'Whether a user can sign in.',
  {
    INVITED: 'They have yet to choose a password, or to come through single sign-on.',
    ACTIVE: 'They can.',
    REMOVED: 'They cannot. The history still names them.',
  },
);

@objectType('User', 'A colleague who signs in to the console.')
class UserType {
  @field(() => ID, 'Never changes.')
  id!: string;

  @field(() => String, 'What they sign in with.')
  email!: string;

  @field(() => String, 'What the history calls them.')
  name!: string;

  @field(() => RoleEnum, 'What they may do.')
  role!: Role;

  @field(() => Boolean, PERSONAL_DATA)
  personalData!: boolean;

  @field(() => DateTime, 'When they were invited, or first came through single sign-on.')
  invitedAt!: Instant;
}

@objectType('Invitation', 'A link by which a user chooses a password. It is shown this once.')
class InvitationType {
  @field(() => UserType, 'Whom it is for.')
  user!: UserType;

  @field(() => String, 'It works once. While single sign-on is required, it is the sign-in page.')
  url!: string;

  @optionalField(() => DateTime, 'When it stops working.')
  expiresAt?: Instant;

  @optionalField(() => String, 'Why it was not mailed. Without one, the provider took the mail.')
  mailProblem?: string;
}

@inputType('InviteUserInput', 'A new user.')
class InviteUserInput {
  @field(() => String, 'Their address.')
  email!: string;

  @optionalField(() => String, 'They can give it themselves.')
  name?: string | null;

  @field(() => RoleEnum, ROLE)
  role!: Role;

  @optionalField(() => Boolean, GRANT)
  personalData?: boolean | null;
}

@inputType(
  'UpdateUserInput',
  'What is omitted stays, but a new role brings its own default for personal data.',
)
class UpdateUserInput {
  @optionalField(() => String, 'What the history calls them.')
  name?: string | null;

  @optionalField(() => RoleEnum, ROLE)
  role?: Role | null;

  @optionalField(() => Boolean, GRANT)
  personalData?: boolean | null;
}

@Resolver(() => UserType)
export class UserResolver {
  @Query(() => [UserType], { description: 'Every user, oldest first. Needs ADMIN.' })
  users(@Ctx() { app, caller }: GraphqlContext) {
    return users.listUsers(app, caller);
  }

  @FieldResolver(() => StatusEnum, { description: 'Whether they can sign in.' })
  status(@Root() user: User) {
    return statusOf(user);
  }

  @Mutation(() => InvitationType, {
    description: 'Adds a user, and mails them a link if it can. Needs ADMIN.',
  })
  inviteUser(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => InviteUserInput, 'The new user.') input: InviteUserInput,
  ) {
    return users.inviteUser(app, caller, input);
  }

  @Mutation(() => InvitationType, {
    description: 'A new invitation or password reset, which spoils earlier links. Needs ADMIN.',
  })
  renewUserLink(@Ctx() { app, caller }: GraphqlContext, @userArg() id: string) {
    return users.renewLink(app, caller, id);
  }

  @Mutation(() => UserType, { description: 'Changes a name or rights, at once. Needs ADMIN.' })
  updateUser(
    @Ctx() { app, caller }: GraphqlContext,
    @userArg() id: string,
    @arg('input', () => UpdateUserInput, 'The changes.') input: UpdateUserInput,
  ) {
    return users.updateUser(app, caller, id, input);
  }

  @Mutation(() => UserType, { description: 'Signs a user out everywhere, for good. Needs ADMIN.' })
  removeUser(@Ctx() { app, caller }: GraphqlContext, @userArg() id: string) {
    return users.removeUser(app, caller, id);
  }

  @Mutation(() => ID, {
    description:
      'Removes a user, and deletes their address and name from the log. Gives their id. Needs ADMIN.',
  })
  eraseUser(@Ctx() { app, caller }: GraphqlContext, @userArg() id: string) {
    return users.eraseUser(app, caller, id);
  }
}
