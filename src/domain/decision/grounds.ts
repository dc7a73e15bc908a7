import { isActive, isGenerated } from '../audience/audience.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Instant } from '../common/time.ts';
import { type Explanation, explainRule } from '../rules/explain.ts';
import type { Rule, RuleEnv, Subject } from '../rules/rule.ts';
import { SEGMENT_FIELDS } from '../segments/ids.ts';

const GROUNDS_MAX = 20;
const SENTENCE_LENGTH_MAX = 500;

export interface Inquiry {
  readonly catalog: Catalog;
  readonly env: RuleEnv;
  readonly person: Subject;
  readonly now: Instant;
}

/** The rules and values that put a person in an audience, or that keep them out of it. */
export function groundsOf(audienceId: string, { catalog, env, person, now }: Inquiry): string[] {
  const grounds: string[] = [];
  const visited = new Set<string>();

  function visitAudience(id: string): void {
    const audience = catalog.audiences.get(id);
    if (!audience || visited.has(id) || grounds.length >= GROUNDS_MAX) return;
    visited.add(id);

    const name = `"${audience.name}"`;
    if (!isActive(audience)) {
      grounds.push(`The audience ${name} is deleted or expired, and holds nobody.`);
      return;
    }

    const explanation = explainRule(audience.rule, env, person, now);
    const standing = `${explanation.matched ? 'In' : 'Not in'} ${name}`;
    for (const { rule, matched, sentence } of decisiveLeaves(explanation)) {
      if (!isGenerated(audience)) grounds.push(`${standing}: ${describe(rule, sentence)}.`);
      else if (matched) grounds.push(...convertedIn(rule));
      if (rule.type === 'audience') visitAudience(rule.id);
    }
  }

  function describe(rule: Rule, sentence: string): string {
    if (rule.type === 'everyone') return 'it holds everyone';
    if (rule.type !== 'audience') return sentence.slice(0, SENTENCE_LENGTH_MAX);
    return sentence.replace(rule.id, () => catalog.audiences.get(rule.id)?.name ?? rule.id);
  }

  function convertedIn(rule: Rule): string[] {
    if (rule.type !== 'condition' || rule.field !== SEGMENT_FIELDS.converted) return [];
    return [`Has a recorded conversion in "${catalog.stages.get(rule.key ?? '')?.name}".`];
  }

  visitAudience(audienceId);
  return grounds.slice(0, GROUNDS_MAX);
}

/** The conditions that pull the same way as the whole, and so account for it. */
function decisiveLeaves(explanation: Explanation): Explanation[] {
  const { rule, matched, children } = explanation;
  if (children.length === 0) return [explanation];

  const agrees = (child: Explanation) => (child.matched !== child.excluded) === matched;
  return (rule.type === 'not' ? children : children.filter(agrees)).flatMap(decisiveLeaves);
}
