import type { Activity } from '../activity/activity.ts';
import { keysAnswered } from '../activity/answers.ts';
import { lastingKindsOf } from '../activity/trust.ts';
import { canonicalJson } from '../common/json.ts';
import { latestIn } from './cells.ts';
import { isAllowed } from './consent.ts';
import { isCounted, type Statement, traitsSetBy } from './fold.ts';
import { restatesOrder } from './orders.ts';
import { consentOf, type Profile } from './profile.ts';
import { traitCell } from './traits.ts';

/** What a public event would have changed, had it been believed. It holds names, and no values. */
export interface PassedOver {
  readonly fields: readonly string[];
  readonly identifiers: readonly string[];
  /** The channels and topics that it said yes to. */
  readonly grants: readonly string[];
  /** It spoke of an order that is not its browser's to change. */
  readonly order: boolean;
}

/** `profile` is as the event left it. Repeating what is known already is no attempt at anything. */
export function passedOverIn(
  sent: Activity,
  statement: Statement,
  profile: Profile,
): PassedOver | undefined {
  if (!sent.proven) return undefined;

  const identifiers = lastingKindsOf(sent).filter(
    (kind) =>
      kind !== 'emailHash' &&
      !profile.identifiers.some(
        (held) => held.kind === kind && held.value === sent.identifiers[kind],
      ),
  );
  const grants = keysAnswered(sent.attributes, true).filter(
    (key) => !sent.unconfirmed?.includes(key) && isAllowed(consentOf(profile), key) !== true,
  );
  const fields = fieldsPassedOver(sent, statement, profile);
  const order = !isCounted(statement) || restatesOrder(sent, profile.facts);

  const isAny = order || identifiers.length + grants.length + fields.length > 0;
  return isAny ? { fields, identifiers, grants, order } : undefined;
}

function fieldsPassedOver(sent: Activity, { traits }: Statement, { facts }: Profile): string[] {
  const { profile = null, subscription = null } = sent.attributes;
  if (profile === null && subscription === null) return [];

  const stated = traitsSetBy({ ...sent, place: undefined, attributes: { profile, subscription } });
  return [...stated]
    .filter(([name]) => !traits.has(name))
    .filter(
      ([name, trait]) =>
        canonicalJson(trait) !== canonicalJson(latestIn(facts.get(traitCell(name))) ?? null),
    )
    .map(([name]) => name);
}
