import type { Entity, Fact, Fields } from '../catalog/entity.ts';
import type { JsonObject } from '../common/json.ts';

/** A provider's settings, split into what may be shown and what may not. */
export interface StoredSettings {
  readonly settings: JsonObject;
  /** The secret settings as JSON, sealed with `BATON_SECRET`. */
  readonly credentials: string;
  /** Which secret settings have a value. */
  readonly secretNames: readonly string[];
}

/** One account at a provider. */
export interface Connection extends Entity, StoredSettings {
  /** The provider's slug. */
  readonly providerId: string;
  /** The first daily limit of its warm-up, if it has one. */
  readonly warmUpFrom?: number | null;
}

export type ConnectionEvent =
  | Fact<'ConnectionCreated', Fields<Connection>>
  | Fact<'ConnectionUpdated', Partial<Omit<Fields<Connection>, 'providerId'>>>
  | Fact<'ConnectionDeleted'>;
