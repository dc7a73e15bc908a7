import { type Catalog, KINDS, NOUNS } from '../catalog/catalog.ts';
import type { Instant } from '../common/time.ts';

/** An entity, or the settings. */
export interface Versioned {
  readonly id: string;
  readonly version: number;
  readonly name?: string;
  readonly deletedAt?: Instant | null;
}

/** What one event did to its subject. */
export interface Transition {
  /** The subject's noun, such as `audience`. */
  readonly kind: string;
  /** Absent if the event made it. */
  readonly before: Versioned | undefined;
  readonly after: Versioned;
}

export const SUBJECT_KINDS: readonly string[] = [...Object.values(NOUNS), 'settings'];

export function transitionOf(before: Catalog, after: Catalog, subject: string): Transition {
  for (const kind of KINDS) {
    const entity = after[kind].get(subject);
    if (entity) return { kind: NOUNS[kind], before: before[kind].get(subject), after: entity };
  }
  return { kind: 'settings', before: before.settings, after: after.settings };
}
