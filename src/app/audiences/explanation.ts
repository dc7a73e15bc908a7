import { isActive } from '../../domain/audience/audience.ts';
import { namesIn } from '../../domain/audience/reference.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { type Explanation, explainRule } from '../../domain/rules/explain.ts';
import type { Caller } from '../access/permissions.ts';
import type { LookupDeps } from '../profiles/lookup.ts';
import { getProfile, type Identity, personOf } from '../profiles/lookup.ts';

export interface RuleResult extends Omit<Explanation, 'children'> {
  readonly depth: number;
}

export interface MembershipExplanation {
  readonly member: boolean;
  readonly expired: boolean;
  readonly rules: readonly RuleResult[];
}

/** Each rule, followed by its parts. An audience in a rule is spelt out where it first appears. */
export async function explainMembership(
  app: LookupDeps,
  caller: Caller,
  audienceRef: string,
  identity: Identity,
): Promise<MembershipExplanation> {
  app.authorize(caller, 'seePeople');
  const { id } = get(app.read(caller), 'audiences', audienceRef, 'audience');
  await app.models.profiles.backfill.catchUpIfRead(
    (field) => app.models.membership.plan.byId.get(id)?.fields.has(field) ?? false,
  );

  const person = personOf(app, getProfile(app, identity));
  const { catalog, ruleEnv } = person.plan;
  const env = { ...ruleEnv, ...namesIn(catalog) };
  const rules: RuleResult[] = [];
  const speltOut = new Set<string>();

  function addAudience(audienceId: string, depth: number): void {
    const audience = catalog.audiences.get(audienceId);
    if (!audience || !isActive(audience) || speltOut.has(audienceId)) return;
    speltOut.add(audienceId);
    add(explainRule(audience.rule, env, person, person.now), depth);
  }

  function add({ children, ...result }: Explanation, depth: number): void {
    rules.push({ ...result, depth });
    if (result.rule.type === 'audience') addAudience(result.rule.id, depth + 1);
    for (const child of children) add(child, depth + 1);
  }

  addAudience(id, 0);
  return { member: person.isMember(id), expired: !isActive(catalog.audiences.get(id)), rules };
}
