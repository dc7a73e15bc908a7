import type { Catalog } from '../domain/catalog/catalog.ts';
import type { ConfigEvent } from '../domain/catalog/events.ts';

export interface Changed {
  /** The catalog with the change in it. */
  readonly catalog: Catalog;
  /** Empty if the command found nothing to change. */
  readonly events: readonly ConfigEvent[];
}

export interface Created {
  readonly catalog: Catalog;
  readonly id: string;
  /** An earlier request with the same idempotency key made it. */
  readonly isRepeat: boolean;
}
