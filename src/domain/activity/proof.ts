import type { Activity } from './activity.ts';
import { hashEmail } from './identifiers.ts';

export const PROVABLE_KINDS = ['userId', 'email'] as const;

/** The identifiers in a good identity token. */
export type Proof = Readonly<Partial<Record<(typeof PROVABLE_KINDS)[number], string>>>;

/** What a token proves. A bad one proves nothing, and `problem` says why. */
export interface TokenCheck {
  readonly proof: Proof;
  readonly problem?: string;
}

type Identifiers = Activity['identifiers'];

/**
 * An event that names nobody, or names an identifier of the token, is the token's person's. One
 * that names only other people is unproven.
 */
export function withProof(
  named: Identifiers,
  proof: Proof,
): Pick<Activity, 'identifiers' | 'proven'> {
  const namesNobody = Object.keys(named).every((kind) => kind === '_uid');
  const namesBearer =
    PROVABLE_KINDS.some((kind) => proof[kind] !== undefined && named[kind] === proof[kind]) ||
    (proof.email !== undefined && named.emailHash === hashEmail(proof.email));
  if (!namesNobody && !namesBearer) return { identifiers: named, proven: [] };

  const identifiers = { ...proof, ...named };
  const proven = PROVABLE_KINDS.filter(
    (kind) => proof[kind] !== undefined && identifiers[kind] === proof[kind],
  );
  return { identifiers, proven };
}
