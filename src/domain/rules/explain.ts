import { memoized } from '../catalog/memo.ts';
import type { FieldValue } from '../common/field.ts';
import type { Instant } from '../common/time.ts';
import { compilePoints, compileTruth } from './compile.ts';
import { literalsOf } from './condition.ts';
import { OPERATORS } from './operators.ts';
import { isPlace, isZeroWhenAbsent, nameOf, readerOf } from './place.ts';
import type {
  Comparison,
  Condition,
  Group,
  Operand,
  Place,
  Rule,
  RuleEnv,
  Subject,
} from './rule.ts';
import { placesOf } from './walk.ts';

export interface Explanation {
  readonly rule: Rule;
  /** Whether the person matches this rule itself, before any exclusion. */
  readonly matched: boolean;
  /** FilterQL's third result: no match, and none under NOT either. */
  readonly unknown: boolean;
  /** In a rule set: matching this rule keeps the person out. */
  readonly excluded: boolean;
  /** What the rule asks and, for a condition, what was found. */
  readonly sentence: string;
  /** What a condition found on the profile. */
  readonly value?: FieldValue;
  readonly children: readonly Explanation[];
}

export interface ExplainEnv extends RuleEnv {
  audienceName?(id: string): string | undefined;
}

const SHOWN_ITEMS_MAX = 10;

/** Each delivery records its grounds, so the same rules are explained again and again. */
const compiledIn = memoized((env: RuleEnv) => memoized((rule: Rule) => compileTruth(rule, env)));

function showList<T>(items: readonly T[], showItem: (item: T) => string): string {
  const shown = items.slice(0, SHOWN_ITEMS_MAX).map(showItem).join(', ');
  const hidden = items.length - SHOWN_ITEMS_MAX;
  return hidden > 0 ? `${shown} and ${hidden} more` : shown;
}

function showValue(value: FieldValue): string {
  if (typeof value !== 'object') return JSON.stringify(value);
  if (value instanceof Date) return value.toISOString();
  if ('lat' in value) return `${value.lat}, ${value.lon}`;
  if (!('get' in value)) return `[${showList([...value], showValue)}]`;
  return `{${showList([...value], ([key, entry]) => `${showValue(key)}: ${showValue(entry)}`)}}`;
}

function showOperand(operand: Operand): string {
  return isPlace(operand) ? nameOf(operand) : showValue(operand);
}

/** What a condition asks, in words. */
export function demandOf(rule: Condition | Comparison): string {
  const { phrase, takes } = OPERATORS[rule.operator];
  const isCondition = rule.type === 'condition';
  const right: readonly Operand[] = isCondition ? literalsOf(rule) : rule.right;
  const name = showOperand(isCondition ? rule : rule.left);
  const start = `${isCondition && rule.anyKey ? `any entry of ${name}` : name} ${phrase}`;

  if (takes === 'nothing') return start;
  if (takes === 'circle') return `${start} ${right[2]} km of ${right[0]}, ${right[1]}`;
  if (takes === 'two') return `${start} ${right.map(showOperand).join(' and ')}`;
  return `${start} ${showList(right, showOperand)}`;
}

function findingAt(place: Place, env: RuleEnv, subject: Subject): string {
  const value = readerOf(place)(subject);
  if (value !== undefined) return `${nameOf(place)} is ${showValue(value)}`;
  return `${nameOf(place)} is absent${isZeroWhenAbsent(place, env.fieldOf) ? ' (0)' : ''}`;
}

function groupDemand({ connector, items }: Group): string {
  const included = connector === 'AND' ? 'all' : 'any';
  if (items.every((item) => item.excluded)) return 'matches none of the excluded rules';
  if (!items.some((item) => item.excluded)) return `matches ${included} of these`;
  return `matches ${included} of the included rules and none of the excluded`;
}

/** Which parts of a rule passed or failed for one person, and on what values. */
export function explainRule(
  rule: Rule,
  env: ExplainEnv,
  subject: Subject,
  now: Instant,
): Explanation {
  const truth = compiledIn(env)(rule)(subject, now);
  const verdict = truth === undefined ? 'unknown' : truth ? 'yes' : 'no';

  const explain = (child: Rule) => explainRule(child, env, subject, now);
  const answer = (demand: string, children: Explanation[] = [], findings: string[] = []) => ({
    rule,
    matched: truth === true,
    unknown: truth === undefined,
    excluded: false,
    sentence: `${demand}: ${[verdict, ...findings].join(', ')}`,
    children,
  });

  switch (rule.type) {
    case 'everyone':
      return answer('is anyone');
    case 'audience':
      return answer(`is in the audience ${showValue(env.audienceName?.(rule.id) ?? rule.id)}`);
    case 'and':
      return answer('matches all of these', rule.rules.map(explain));
    case 'or':
      return answer('matches any of these', rule.rules.map(explain));
    case 'not':
      return answer('does not match this', [explain(rule.rule)]);
    case 'group': {
      const children = rule.items.map((item) => ({
        ...explain(item.rule),
        excluded: item.excluded,
      }));
      return answer(groupDemand(rule), children);
    }
    case 'score': {
      const children = rule.terms.map(({ rule: term, points }) => {
        const child = explain(term);
        return { ...child, sentence: `${points} points if ${child.sentence}` };
      });
      const total = compilePoints(rule.terms, env)(subject, now);
      const tie = total === rule.threshold ? ['and a fixed draw settles a tie'] : [];
      return answer(`scores over ${rule.threshold}`, children, [`the score is ${total}`, ...tie]);
    }
    default: {
      const places = placesOf(rule);
      const findings = places.slice(0, SHOWN_ITEMS_MAX).map((at) => findingAt(at, env, subject));
      const value = places[0] && readerOf(places[0])(subject);
      return { ...answer(demandOf(rule), [], findings), value };
    }
  }
}
