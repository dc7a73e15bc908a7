// The proof of each yes. It is read from the person's own events, and so goes with an erasure.
import { type Activity, hasKnownTime } from '../activity/activity.ts';
import { answersIn } from '../activity/answers.ts';
import { isProven } from '../activity/trust.ts';
import type { Instant } from '../common/time.ts';

export type GrantMethod =
  'CONFIRMATION' | 'PREFERENCE_PAGE' | 'SIGNED_IN' | 'FORM' | 'IMPORT' | 'EDIT' | 'API';

export interface Grant {
  /** A channel, or a topic's slug. */
  readonly key: string;
  /** Absent for an imported row with no date. */
  readonly at?: Instant;
  readonly method: GrantMethod;
  readonly source: string;
  readonly form?: string;
  readonly wording?: string;
  readonly askedAt?: Instant;
}

function methodOf(activity: Activity): GrantMethod {
  if (activity.signUp?.askedAt !== undefined) return 'CONFIRMATION';
  if (activity.byLink) return 'PREFERENCE_PAGE';
  if (activity.edit) return 'EDIT';
  if (activity.importId) return 'IMPORT';
  if (isProven(activity)) return 'SIGNED_IN';
  return activity.untrusted ? 'FORM' : 'API';
}

/** A confirmation grants email even if only topics were ticked, and then rests on their words. */
function wordingOf({ signUp }: Activity, key: string): string | undefined {
  const words = new Map(Object.entries(signUp?.wording ?? {}));
  const isImplied = key === 'email' && signUp?.askedAt !== undefined && words.size > 0;
  return words.get(key) ?? (isImplied ? [...words.values()].join('; ') : undefined);
}

/**
 * Newest first, from activities as they are believed. It leaves out a yes that could not lift an
 * opt-out, and one that only repeats the last with no form.
 */
export function grantsIn(activities: readonly Activity[]): Grant[] {
  const grants: Grant[] = [];
  const standing = new Map<string, boolean>();

  for (const activity of activities.toSorted((a, b) => a.time - b.time)) {
    const { signUp, source, unconfirmed } = activity;
    const method = methodOf(activity);
    const at = hasKnownTime(activity) ? activity.time : undefined;

    for (const [key, isYes] of answersIn(activity.attributes)) {
      const before = standing.get(key);
      const isTooWeak = before === false && (method === 'FORM' || at === undefined);
      if (isYes && (isTooWeak || unconfirmed?.includes(key))) continue;

      standing.set(key, isYes);
      if (!isYes || (before && !signUp)) continue;
      const wording = wordingOf(activity, key);
      grants.push({
        key,
        at,
        method,
        source,
        form: signUp?.form,
        wording,
        askedAt: signUp?.askedAt,
      });
    }
  }
  return grants.reverse();
}
