import type { DeclineCode, RunTrigger } from './events.ts';

/** A trigger that has yet to be answered. */
export interface Pending {
  readonly trigger: RunTrigger;
  /** The profile id to file the answer under. */
  readonly owner: string;
  /** That of a trigger event. */
  readonly position?: string;
  /** It came while the journey allowed one run for each key. */
  readonly isOnce?: boolean;
  readonly obstacle?: DeclineCode;
}
