// A `did` rule is evaluated as a condition on a hidden field, which holds how many events count.
import { hash } from 'node:crypto';
import { memoized } from '../../catalog/memo.ts';
import { canonicalJson } from '../../common/json.ts';
import type { Condition, Did, EventPick } from '../rule.ts';

const PREFIX = '#did:';

export function isCountField(name: string): boolean {
  return name.startsWith(PREFIX);
}

/** Counting stops here, since no higher count changes the result. */
export function ceilingOf({ atLeast, atMost }: Did): number {
  return atMost === undefined ? atLeast : atMost + 1;
}

function essenceOf(pick: EventPick | undefined) {
  if (!pick) return null;
  const { event, rule, timeZone, of } = pick;
  return [event, of?.id ?? null, rule.type === 'everyone' ? null : [rule, timeZone]];
}

/** The same for rules that count the same events, up to the same ceiling. */
export const countFieldOf = memoized((did: Did): string => {
  const picks = [did.match, did.followedBy, did.notFollowedBy].map(essenceOf);
  const essence = canonicalJson([picks, did.withinDays ?? null, ceilingOf(did)]);
  return PREFIX + hash('sha256', essence, 'base64url').slice(0, 16);
});

export const conditionOf = memoized(
  (did: Did): Condition => ({
    type: 'condition',
    field: countFieldOf(did),
    operator: 'BETWEEN',
    value: [did.atLeast, did.atMost ?? did.atLeast],
  }),
);
