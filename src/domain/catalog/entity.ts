import type { Instant } from '../common/time.ts';

/** When an event was logged, and by whom. */
export interface Recorded {
  readonly at: Instant;
  readonly actor: string;
}

/** What the log says about an object, as opposed to what its events set. */
interface Stamps {
  readonly id: string;
  /** How many events have changed it. */
  readonly version: number;
  readonly createdAt: Instant;
  readonly createdBy: string;
  readonly updatedAt: Instant;
  readonly updatedBy: string;
  readonly deletedAt: Instant | null;
}

/** A configuration object. It is plain JSON, so that history can compare any two versions. */
export interface Entity extends Stamps {
  readonly slug: string;
  readonly name: string;
}

export type Fields<E extends Entity> = Omit<E, keyof Stamps>;

export interface Fact<Type extends string, Data = Record<string, never>> {
  readonly type: Type;
  readonly subject: string;
  readonly data: Data;
}

export function firstStamps(id: string, { at, actor }: Recorded): Stamps {
  return {
    id,
    version: 1,
    createdAt: at,
    createdBy: actor,
    updatedAt: at,
    updatedBy: actor,
    deletedAt: null,
  };
}

export function isLive(entity: Entity): boolean {
  return entity.deletedAt === null;
}

export interface NamingInput {
  readonly name: string;
  readonly slug?: string | null;
}
