import { literalsOf } from '../condition.ts';
import { printDid } from '../did/print.ts';
import { isDateOnly, spellOutNow } from '../moment.ts';
import { globOfLike } from '../pattern.ts';
import { isPlace } from '../place.ts';
import type { AnyOperator, Condition, Operand, Place, Rule } from '../rule.ts';
import { canBeUnknown, lowerGroup } from '../walk.ts';
import { ANY_ENTRY, FUNCTIONS, INFIX_OPERATORS, NO_CASE } from './spelling.ts';
import { writeName, writeText } from './tokens.ts';

type SlugOf = (id: string) => string | undefined;

function printPlace({ field, key }: Place): string {
  if (key === undefined) return writeName(field);
  return `${writeName(field)}.${/^\w+$/.test(key) ? key : writeName(key)}`;
}

function printOperand(operand: Operand): string {
  if (isPlace(operand)) return printPlace(operand);
  return typeof operand === 'string' ? writeText(operand) : String(operand);
}

function printTest(left: string, operator: AnyOperator, right: readonly Operand[]): string {
  const values = right.map(printOperand);
  const [name] = [...FUNCTIONS].find(([, known]) => known.operator === operator) ?? [];
  if (name) return `${name}(${[left, ...values].join(', ')})`;

  const [spelling] = [...INFIX_OPERATORS].find(([, known]) => known === operator) ?? [];
  if (operator === 'EXISTS') return `${spelling} ${left}`;
  if (operator === 'ONE_OF') return `${left} ${spelling} (${values.join(', ')})`;
  return `${left} ${spelling} ${values.join(' AND ')}`;
}

/** Prefers Lytics' own operators wherever one means the same as the builder's. */
function printCondition(condition: Condition): string {
  const place = printPlace(condition);
  const read = condition.anyKey ? `${ANY_ENTRY}(${place})` : place;
  const left = condition.ignoreCase ? `${NO_CASE}(${read})` : read;
  const literals = literalsOf(condition);
  const text = String(literals[0]);

  switch (condition.operator) {
    case 'LIKE':
      return printTest(left, 'GLOB', [globOfLike(text)]);
    case 'BEFORE':
      return printTest(left, 'LESS_THAN', [spellOutNow(text)]);
    case 'AFTER':
      return printTest(left, isDateOnly(text) ? 'AFTER' : 'GREATER_THAN', [spellOutNow(text)]);
    case 'WITHIN':
      return printTest(left, 'WITHIN', [literals.slice(0, 2).join(','), ...literals.slice(2)]);
    default:
      return printTest(left, condition.operator, literals);
  }
}

function printRule(rule: Rule, slugOf: SlugOf): string {
  switch (rule.type) {
    case 'everyone':
      return 'true';
    case 'audience':
      return `INCLUDE ${writeName(slugOf(rule.id) ?? rule.id)}`;
    case 'condition':
      return printCondition(rule);
    case 'comparison': {
      const right = rule.byDays ? [...rule.right, rule.byDays] : rule.right;
      return printTest(printOperand(rule.left), rule.operator, right);
    }
    case 'did':
      return printDid(rule, (filter) => printRule(filter, slugOf), slugOf);
    case 'group':
      return printRule(lowerGroup(rule), slugOf);
    case 'score':
      // FilterQL cannot hold a model, so this is only for reading.
      return `modelscore() >= ${rule.threshold}`;
    case 'not': {
      // OR takes unknown for false, so that NOT can make it true.
      const inner = printRule(rule.rule, slugOf);
      return !rule.keepsUnknown && canBeUnknown(rule.rule) ? `NOT OR (${inner})` : `NOT ${inner}`;
    }
    default: {
      if (rule.rules.length === 0) return String(rule.type === 'and');
      const terms = rule.rules.map((child) => printRule(child, slugOf));
      return `${rule.type.toUpperCase()} (${terms.join(', ')})`;
    }
  }
}

/** The FilterQL statement that matches the same people as the rule. */
export function printFilter(rule: Rule, slugOf: SlugOf): string {
  return `FILTER ${rule.type === 'everyone' ? '*' : printRule(rule, slugOf)}`;
}
