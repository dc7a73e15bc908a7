import { DAY_MS, HOUR_MS, SECOND_MS } from '../../common/time.ts';
import type { DefinitionInput } from '../definition-input.ts';
import type { Shop } from './shop.ts';

export interface NeededAudience {
  readonly name: string;
  readonly description: string;
  readonly filter: string;
}

/** A ready-made journey. */
export interface Starter<Role extends string = string> {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  /** The data that it goes by, in words. */
  readonly needs: string;
  readonly audiences?: Readonly<Record<Role, NeededAudience>>;
  define(shop: Shop, audienceIds: Readonly<Record<Role, string>>): DefinitionInput;
}

/** In seconds, as steps count. */
export const hours = (count: number) => (count * HOUR_MS) / SECOND_MS;
export const days = (count: number) => (count * DAY_MS) / SECOND_MS;
