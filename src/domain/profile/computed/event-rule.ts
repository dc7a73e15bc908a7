import { eventTypeOf } from '../../activity/schema.ts';
import type { Context } from '../../catalog/context.ts';
import { badInput } from '../../common/refusal.ts';
import { literalsOf } from '../../rules/condition.ts';
import { ruleFromInput } from '../../rules/input.ts';
import type { Rule } from '../../rules/rule.ts';
import { isShare } from '../../rules/share.ts';
import { fieldRulesIn } from '../../rules/walk.ts';
import { eventFieldOf } from './occurrences.ts';

/** FilterQL over one event. */
export function validEventRule(
  filter: string | null | undefined,
  { catalog, limits }: Pick<Context, 'catalog' | 'limits'>,
): Rule {
  if (!filter?.trim()) return { type: 'everyone' };

  const { rule } = ruleFromInput(
    { filter },
    {
      limits,
      timeZone: catalog.settings.timeZone,
      fieldOf: eventFieldOf,
      resolveAudience() {
        throw badInput('filter', 'This filter picks events, so it cannot include an audience.');
      },
    },
  );

  if (fieldRulesIn(rule).some(isShare)) {
    throw badInput('filter', 'This filter picks events, and a top or bottom share is of people.');
  }
  for (const node of fieldRulesIn(rule)) {
    if (node.type !== 'condition' || node.field !== 'event') continue;
    if (node.operator === 'GLOB' || node.operator === 'SUBSTRING' || node.ignoreCase) continue;
    const stray = literalsOf(node).find((each) => eventTypeOf(String(each)) !== each);
    if (stray === undefined) continue;
    throw badInput(
      'filter',
      `"${stray}" is not an event type. A custom event has name = "${stray}".`,
    );
  }
  return rule;
}
