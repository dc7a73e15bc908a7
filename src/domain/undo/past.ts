import type { Activity } from '../activity/activity.ts';
import type { Identifier } from '../activity/identifiers.ts';
import type { LogPlace } from '../profile/profile.ts';
import type { PersonEvent } from '../profile/record-event.ts';

export interface PastActivity extends LogPlace {
  readonly event: PersonEvent;
  readonly activity: Activity;
  readonly identifiers: readonly [Identifier, ...Identifier[]];
}

/** One person's events, as an undo divides them. Each list is in log order. */
export interface Past {
  /** The rows of the import. */
  readonly rows: readonly PastActivity[];
  readonly kept: readonly PastActivity[];
  /** The keys of the spans under whose ids something was sent, shown or withheld. */
  readonly reached: ReadonlySet<string>;
  /** The keys of the spans that hold anything but the rows. */
  readonly used: ReadonlySet<string>;
}

export function names({ identifiers }: PastActivity, key: string): boolean {
  return identifiers.some((each) => each.key === key);
}
