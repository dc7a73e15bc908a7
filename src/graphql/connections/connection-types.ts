import type { ConnectionInput, ConnectionPatch } from '../../app/connections/connections.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { field, inputType, objectType, optionalField } from '../common/decorators.ts';
import { EntityType } from '../common/entity.ts';
import { JsonScalar } from '../common/scalars.ts';

@objectType('Connection', 'One account at a provider. Its credentials are never shown.')
export class ConnectionType extends EntityType {
  @field(() => JsonScalar, 'The settings that are not secret.')
  settings!: JsonObject;

  @field(() => [String], 'Which secret settings have a value.')
  secretNames!: readonly string[];
}

@objectType('ConnectionTest', 'What a provider said to a connection.')
export class ConnectionTestType {
  @field(() => Boolean, 'Whether the connection works.')
  ok!: boolean;

  @field(() => String, 'What was found, or what is wrong.')
  message!: string;
}

@inputType('CreateConnectionInput', 'A new connection.')
export class CreateConnectionInput implements ConnectionInput {
  @field(() => String, "The provider's slug.")
  provider!: string;

  @field(() => String, 'The name that people see.')
  name!: string;

  @optionalField(() => String, 'Made from the name if there is none.')
  slug?: string | null;

  @field(() => JsonScalar, "Checked against the provider's `connectionForm`.")
  settings!: unknown;
}

@inputType('UpdateConnectionInput', 'Changes to a connection. An omitted field is unchanged.')
export class UpdateConnectionInput implements ConnectionPatch {
  @optionalField(() => String, 'The name that people see.')
  name?: string | null;

  @optionalField(() => String, 'A readable name that is taken wherever the id is.')
  slug?: string | null;

  @optionalField(
    () => JsonScalar,
    'An omitted setting is unchanged, and `null` clears it. A new address needs the secrets again.',
  )
  settings?: unknown;
}
