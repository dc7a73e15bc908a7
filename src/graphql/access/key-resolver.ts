import { Ctx, Mutation, Query, Resolver } from 'type-graphql';
import { createKey, listKeys, revokeKey } from '../../app/access/keys.ts';
import { nameOfActor } from '../../app/team/users.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { Role } from '../../domain/key/role.ts';
import type { GraphqlContext } from '../common/context.ts';
import {
  arg,
  enumType,
  field,
  idArg,
  inputType,
  objectType,
  optionalField,
} from '../common/decorators.ts';
import { EntityType } from '../common/entity.ts';
import { DateTime } from '../common/scalars.ts';

export const RoleEnum = enumType<Role>('Role', 'What a key or a user may do.', {
  ADMIN: 'Everything, including keys, settings, connections and erasure.',
  EDITOR: 'Read, collect, and change audiences and campaigns.',
  DRAFTER: 'Read, and change drafts. It cannot publish, send, or change what anything live uses.',
  VIEWER: 'Read.',
  INGEST: 'Collect and import. Keep it secret: its events are trusted.',
  WRITE: 'Collect and personalize from a browser. It is public, and has no GraphQL.',
});

export const PERSONAL_DATA = 'The right to see and download what is known of single people.';

@objectType('Key', 'A way in. Its name is the actor in the history.')
class KeyType extends EntityType {
  @field(() => RoleEnum, 'What it may do.')
  role!: Role;

  @field(() => Boolean, PERSONAL_DATA)
  personalData!: boolean;

  @field(() => String, 'The last characters of the secret. Empty for a short secret.')
  hint!: string;

  @optionalField(() => DateTime, 'When it stopped working, if it has.')
  revokedAt!: Instant | null;
}

@objectType('CreatedKey', 'A new key with its secret.')
class CreatedKeyType {
  @field(() => KeyType, 'The key.')
  key!: KeyType;

  @field(() => String, 'Shown this once. Baton keeps only its hash.')
  secret!: string;
}

@inputType('CreateKeyInput', 'A new key.')
class CreateKeyInput {
  @field(() => String, 'Who or what will use it.')
  name!: string;

  @field(() => RoleEnum, 'What it may do.')
  role!: Role;

  @optionalField(
    () => Boolean,
    `${PERSONAL_DATA} A viewer or a drafter has it only if this is true.`,
  )
  personalData?: boolean | null;
}

@objectType('Caller', 'The key or the user behind a request.')
class CallerType {
  @field(() => String, 'Their name in the history.')
  name!: string;

  @field(() => RoleEnum, 'What it may do.')
  role!: Role;

  @field(() => Boolean, PERSONAL_DATA)
  personalData!: boolean;
}

@Resolver()
export class KeyResolver {
  @Query(() => CallerType, { description: 'Who is asking.' })
  me(@Ctx() { app, caller }: GraphqlContext) {
    app.authorize(caller, 'useGraphql');
    return { ...caller, name: nameOfActor(app, caller.name) };
  }

  @Query(() => [KeyType], { description: 'Every key, oldest first. Needs ADMIN.' })
  keys(@Ctx() { app, caller }: GraphqlContext) {
    return listKeys(app, caller);
  }

  @Mutation(() => CreatedKeyType, { description: 'Makes a key with a random secret. Needs ADMIN.' })
  createKey(
    @Ctx() { app, caller }: GraphqlContext,
    @arg('input', () => CreateKeyInput, 'The new key.') input: CreateKeyInput,
  ) {
    return createKey(app, caller, input);
  }

  @Mutation(() => KeyType, { description: 'Stops a key at once, open sockets too. Needs ADMIN.' })
  revokeKey(@Ctx() { app, caller }: GraphqlContext, @idArg() id: string) {
    return revokeKey(app, caller, id);
  }
}
