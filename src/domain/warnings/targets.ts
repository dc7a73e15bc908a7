// What the definitions alone say about who can be in a target, also before a publish.
import { isActive } from '../audience/audience.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { memoized } from '../catalog/memo.ts';
import type { Experience } from '../experience/experience.ts';
import type { Rule } from '../rules/rule.ts';
import { isSatisfiable } from '../rules/satisfiable.ts';
import { allOf, memberOf, NOBODY, not } from '../segments/algebra.ts';
import { plannedSegments } from '../segments/definitions.ts';
import { segmentId } from '../segments/ids.ts';

const solverFor = memoized((catalog: Catalog) => {
  const planned = new Map(
    plannedSegments(catalog).map(({ owner, kind, rule }) => [segmentId(owner.id, kind), rule]),
  );
  const ruleOf = (id: string): Rule => {
    const audience = catalog.audiences.get(id);
    return planned.get(id) ?? (audience && isActive(audience) ? audience.rule : NOBODY);
  };

  const answers = new Map<string, boolean>();
  return (rule: Rule): boolean => {
    const key = JSON.stringify(rule);
    const answer = answers.get(key) ?? isSatisfiable(rule, ruleOf);
    answers.set(key, answer);
    return answer;
  };
});

/** True only if nobody can ever match all these rules at once. */
export function isImpossible(catalog: Catalog, ...rules: Rule[]): boolean {
  return !solverFor(catalog)(allOf(...rules));
}

/** True only if whoever matches `rule` is sure to match `consequence`. */
export function implies(catalog: Catalog, rule: Rule, consequence: Rule): boolean {
  return isImpossible(catalog, rule, not(consequence));
}

export const peopleOf = (campaignOrStageId: string) =>
  memberOf(segmentId(campaignOrStageId, 'FIXED'));

export const inTargetOf = ({ id }: Pick<Experience, 'id'>) => memberOf(segmentId(id, 'TARGET'));

export function audienceName({ audiences }: Catalog, id: string | null): string {
  return `“${audiences.get(id ?? '')?.name}”`;
}
