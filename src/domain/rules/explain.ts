import { memoized } from '../catalog/memo.ts';
import type { FieldValue } from '../common/field.ts';
import type { Instant } from '../common/time.ts';
import { compileTruth } from './compile.ts';
import { literalsOf } from './condition.ts';
import { wordsForDid } from './did/words.ts';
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
  Threshold,
} from './rule.ts';
import { isShare, thresholdReader } from './share.ts';
import { placesOf } from './walk.ts';

/** How a rule and each of its parts came out for one person. */
export interface Judgement {
  readonly rule: Rule;
  /** Whether the person matches this rule itself, before any exclusion. */
  readonly matched: boolean;
  /** FilterQL's third result: no match, and none under NOT either. */
  readonly unknown: boolean;
  /** In a rule set: matching this rule keeps the person out. */
  readonly excluded: boolean;
  /** In a score: what matching this rule adds. */
  readonly points?: number;
  /** For a share: the threshold that was in force. */
  readonly threshold?: Threshold;
  readonly children: readonly Judgement[];
}

export interface Explanation extends Judgement {
  /** What the rule asks and, for a condition, what was found. */
  readonly sentence: string;
  /** What a condition found on the profile. */
  readonly value?: FieldValue;
  readonly children: readonly Explanation[];
}

export interface ExplainEnv extends RuleEnv {
  audienceName?(id: string): string | undefined;
  senderName?(id: string): string | undefined;
}

const SHOWN_ITEMS_MAX = 10;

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

const daysWords = (days: number) => (days === 1 ? '1 day' : `${days} days`);

function dayWords(days: number): string {
  if (days === 0) return 'today';
  return days > 0 ? `in ${daysWords(days)}` : `${daysWords(-days)} ago`;
}

function windowWords([from = 0, to = 0]: readonly number[]): string {
  return from === to ? dayWords(from) : `between ${dayWords(from)} and ${dayWords(to)}`;
}

function thresholdWords(threshold: Threshold | undefined): string {
  if (!threshold) return 'there is no threshold yet';
  const { value, isDate } = threshold;
  return `the threshold is ${showValue(isDate ? new Date(value) : value)}`;
}

/** What a condition asks, in words. */
export const demandOf = memoized((rule: Condition | Comparison): string => {
  const { phrase, takes } = OPERATORS[rule.operator];
  const isCondition = rule.type === 'condition';
  const right: readonly Operand[] = isCondition ? literalsOf(rule) : rule.right;
  const name = showOperand(isCondition ? rule : rule.left);
  const start = `${isCondition && rule.anyKey ? `any entry of ${name}` : name} ${phrase}`;

  if (rule.operator === 'ANNIVERSARY') return `${start} ${windowWords(right.map(Number))}`;
  if (isShare(rule)) return `${start} ${right[0]}%`;
  if (!isCondition && rule.byDays) {
    return `${start} ${showList(right, showOperand)} by more than ${daysWords(rule.byDays)}`;
  }
  if (takes === 'nothing') return start;
  if (takes === 'circle') return `${start} ${right[2]} km of ${right[0]}, ${right[1]}`;
  if (takes === 'two') return `${start} ${right.map(showOperand).join(' and ')}`;
  const anyCase = isCondition && rule.ignoreCase ? ', ignoring case' : '';
  return `${start} ${showList(right, showOperand)}${anyCase}`;
});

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

type Part = Pick<Judgement, 'rule' | 'points'> & { readonly excluded?: boolean };

function partsOf(rule: Rule): readonly Part[] {
  switch (rule.type) {
    case 'and':
    case 'or':
      return rule.rules.map((child) => ({ rule: child }));
    case 'not':
      return [{ rule: rule.rule }];
    case 'group':
      return rule.items;
    case 'score':
      return rule.terms;
    default:
      return [];
  }
}

type Judge = (subject: Subject, now: Instant) => Judgement;

function compileJudge({ rule, excluded = false, points }: Part, env: RuleEnv): Judge {
  const truthOf = compileTruth(rule, env);
  const thresholdAt = isShare(rule) ? thresholdReader(rule, env) : undefined;
  const parts = partsOf(rule).map((part) => compileJudge(part, env));

  return (subject, now) => {
    const truth = truthOf(subject, now);
    const children = parts.map((judge) => judge(subject, now));
    const unknown = truth === undefined;
    const threshold = thresholdAt?.(now);
    return { rule, matched: truth === true, unknown, excluded, points, threshold, children };
  };
}

/** Each delivery records its grounds, so the same rules are explained again and again. */
const judgesIn = memoized((env: RuleEnv) => memoized((rule: Rule) => compileJudge({ rule }, env)));

export function judgeRule(rule: Rule, env: RuleEnv, subject: Subject, now: Instant): Judgement {
  return judgesIn(env)(rule)(subject, now);
}

/** What was asked, followed by what was found. */
function wordsFor(
  { rule, children, threshold }: Judgement,
  env: ExplainEnv,
  subject: Subject,
): string[] {
  switch (rule.type) {
    case 'everyone':
      return ['is anyone'];
    case 'audience':
      return [`is in the audience ${showValue(env.audienceName?.(rule.id) ?? rule.id)}`];
    case 'and':
      return ['matches all of these'];
    case 'or':
      return ['matches any of these'];
    case 'not':
      return ['does not match this'];
    case 'group':
      return [groupDemand(rule)];
    case 'did':
      return wordsForDid(rule, subject, (id) => env.senderName?.(id) ?? id);
    case 'score': {
      const total = children.reduce(
        (sum, { matched, points = 0 }) => sum + (matched ? points : 0),
        0,
      );
      const tie = total === rule.threshold ? ['and a fixed draw settles a tie'] : [];
      return [`scores over ${rule.threshold}`, `the score is ${total}`, ...tie];
    }
    default: {
      const places = placesOf(rule).slice(0, SHOWN_ITEMS_MAX);
      const findings = places.map((place) => findingAt(place, env, subject));
      return [demandOf(rule), ...findings, ...(isShare(rule) ? [thresholdWords(threshold)] : [])];
    }
  }
}

export function sentenceFor(judgement: Judgement, env: ExplainEnv, subject: Subject): string {
  const { matched, unknown, points } = judgement;
  const [demand, ...findings] = wordsFor(judgement, env, subject);
  const verdict = unknown ? 'unknown' : matched ? 'yes' : 'no';
  const worth = points === undefined ? '' : `${points} points if `;
  return `${worth}${demand}: ${[verdict, ...findings].join(', ')}`;
}

/** Which parts of a rule passed or failed for one person, and on what values. */
export function explainRule(
  whole: Rule,
  env: ExplainEnv,
  subject: Subject,
  now: Instant,
): Explanation {
  function explain(judgement: Judgement): Explanation {
    const { rule, children } = judgement;
    const [place] = rule.type === 'condition' || rule.type === 'comparison' ? placesOf(rule) : [];
    return {
      ...judgement,
      sentence: sentenceFor(judgement, env, subject),
      value: place && readerOf(place)(subject),
      children: children.map(explain),
    };
  }
  return explain(judgeRule(whole, env, subject, now));
}
