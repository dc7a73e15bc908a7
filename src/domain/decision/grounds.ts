import { isActive, isGenerated } from '../audience/audience.ts';
import { namesIn } from '../audience/reference.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Instant } from '../common/time.ts';
import { type Judgement, judgeRule, sentenceFor } from '../rules/explain.ts';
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
export function groundsOf(audienceId: string, inquiry: Inquiry): string[] {
  const { catalog, env, person, now } = inquiry;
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

    const judgement = judgeRule(audience.rule, env, person, now);
    const standing = `${judgement.matched ? 'In' : 'Not in'} ${name}`;
    for (const leaf of decisiveLeaves(judgement)) {
      const { rule, matched } = leaf;
      if (!isGenerated(audience)) grounds.push(`${standing}: ${describe(leaf, inquiry)}.`);
      else if (matched) grounds.push(...convertedIn(rule));
      if (rule.type === 'audience') visitAudience(rule.id);
    }
  }

  function convertedIn(rule: Rule): string[] {
    if (rule.type !== 'condition' || rule.field !== SEGMENT_FIELDS.converted) return [];
    return [`Has a recorded conversion in "${catalog.stages.get(rule.key ?? '')?.name}".`];
  }

  visitAudience(audienceId);
  return grounds.slice(0, GROUNDS_MAX);
}

/** Whether a person meets a rule, and the conditions and values that account for it. */
export function groundsOfRule(rule: Rule, inquiry: Inquiry) {
  const judgement = judgeRule(rule, inquiry.env, inquiry.person, inquiry.now);
  const leaves = decisiveLeaves(judgement).slice(0, GROUNDS_MAX);
  return {
    matched: judgement.matched,
    grounds: leaves.map((leaf) => `${describe(leaf, inquiry)}.`),
  };
}

function describe(leaf: Judgement, { catalog, env, person }: Inquiry): string {
  if (leaf.rule.type === 'everyone') return 'it holds everyone';
  const naming = { ...namesIn(catalog), ...env };
  return sentenceFor(leaf, naming, person).slice(0, SENTENCE_LENGTH_MAX);
}

/** The conditions that pull the same way as the whole, and so account for it. */
function decisiveLeaves(judgement: Judgement, leaves: Judgement[] = []): Judgement[] {
  const { rule, matched, children } = judgement;
  if (children.length === 0) leaves.push(judgement);

  for (const child of children) {
    const agrees = (child.matched !== child.excluded) === matched;
    if (agrees || rule.type === 'not') decisiveLeaves(child, leaves);
  }
  return leaves;
}
