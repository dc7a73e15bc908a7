// An event filter as SQL, in which NULL is FilterQL's unknown. SQL judges text, numbers, booleans
// and the event's time. It hands any other value, such as a list or a date in text, to the
// evaluator itself, so that each of those rules stays in one place.

import { LRUCache } from 'lru-cache';
import { valueAt } from '../../../domain/activity/activity.ts';
import type { Json } from '../../../domain/common/json.ts';
import {
  eventFieldOf,
  typeAtPath,
  valueOfSent,
} from '../../../domain/profile/computed/occurrences.ts';
import type { Filter } from '../../../domain/report/pick.ts';
import { compileRule, compileTruth } from '../../../domain/rules/compile.ts';
import { type PreparedCondition, prepareCondition } from '../../../domain/rules/condition.ts';
import { nameOf } from '../../../domain/rules/place.ts';
import type { Comparison, Condition, Rule, RuleEnv, Truth } from '../../../domain/rules/rule.ts';
import { nextNumber } from '../../../domain/rules/term.ts';
import { fieldsIn, lowerGroup, placesOf } from '../../../domain/rules/walk.ts';
import { isOfItem, Lines } from './lines.ts';
import { type Query, sqlOfTruth } from './query.ts';
import { hasTextSql, textSql } from './text-checks.ts';

const VERDICTS_KEPT = 20_000;
/** Conditions with any other property mean something that only the evaluator knows. */
const PLAIN_PROPERTIES = ['type', 'field', 'key', 'operator', 'value', 'ignoreCase'];

export function readsItems({ rule }: Filter): boolean {
  return fieldsIn(rule).some(isOfItem);
}

/** Whether any line of the event passes. */
export function passesSql(filter: Filter, query: Query): string {
  if (filter.rule.type === 'everyone') return 'true';
  const lines = new Lines(query, readsItems(filter));
  return `list_contains(${lines.each(linePassesSql(filter, lines))}, true)`;
}

export function linePassesSql({ rule, timeZone }: Filter, lines: Lines): string {
  return new FilterSql(lines, { timeZone, fieldOf: eventFieldOf }).holds(rule);
}

class FilterSql {
  constructor(
    private readonly lines: Lines,
    private readonly env: RuleEnv,
  ) {}

  /** Takes unknown for false. */
  holds(rule: Rule): string {
    const each = (rules: readonly Rule[]) => rules.map((child) => this.holds(child));
    switch (rule.type) {
      case 'everyone':
        return 'true';
      case 'and':
        return `(${[...each(rule.rules), 'true'].join(' AND ')})`;
      case 'or':
        return `(${[...each(rule.rules), 'false'].join(' OR ')})`;
      case 'group':
        return this.holds(lowerGroup(rule));
      case 'not':
        if (!rule.keepsUnknown) return `(NOT ${this.holds(rule.rule)})`;
        return `coalesce(${this.truth(rule)}, false)`;
      case 'condition':
      case 'comparison':
        return `coalesce(${this.truth(rule)}, false)`;
      default:
        throw new Error(`An event filter cannot hold a rule of the type ${rule.type}.`);
    }
  }

  private truth(rule: Rule): string {
    switch (rule.type) {
      case 'and': {
        // The first that is false or unknown decides, whereas in SQL false outweighs unknown.
        const truths = `[${rule.rules.map((child) => this.truth(child))}]`;
        return `list_append(list_filter(${truths}, lambda truth: truth IS NOT TRUE), true)[1]`;
      }
      case 'group':
        return this.truth(lowerGroup(rule));
      case 'not':
        return rule.keepsUnknown ? `(NOT ${this.truth(rule.rule)})` : this.holds(rule);
      case 'condition':
        return this.condition(rule);
      case 'comparison':
        return this.judged(rule);
      default:
        return this.holds(rule);
    }
  }

  private condition(condition: Condition): string {
    const path = nameOf(condition);
    const { sql: json, rest } = this.lines.at(path);
    const prepared = prepareCondition(condition, this.env);
    const { terms, check, whenAbsent } = prepared;
    const judged = this.judged(condition);
    const isPlain =
      rest.length === 0 &&
      Object.entries(condition).every(
        ([name, value]) => value === undefined || PLAIN_PROPERTIES.includes(name),
      ) &&
      hasTextSql(condition.operator, terms) &&
      !terms.some(({ moment }) => moment?.slides);
    if (!isPlain) return judged;

    if (path === 'timestamp') return terms.length > 2 ? judged : this.time(json, prepared);

    const isText = typeAtPath(path) === 'text';
    const text = textSql(condition, prepared, json, judged, this.lines.query);
    const others = `
      WHEN regexp_matches(${json}, '^("\\d{4}-|[[{])') THEN ${judged}
      WHEN starts_with(${json}, '"') THEN ${text}
      WHEN ${json} = 'true' THEN ${sqlOfTruth(check(true, 0))}
      WHEN ${json} = 'false' THEN ${sqlOfTruth(check(false, 0))}
      ELSE ${this.number(`${json}::DOUBLE`, prepared)}`;
    return `CASE
      WHEN coalesce(${json}, 'null') IN ('null', '""') THEN ${sqlOfTruth(whenAbsent(0))}
      ${isText ? `WHEN starts_with(${json}, '"') THEN ${text} ELSE ${judged}` : others} END`;
  }

  private number(value: string, { terms, check }: PreparedCondition): string {
    const numbers = terms.flatMap(({ number }) => number ?? []);
    // Only a list has more terms than a range.
    if (numbers.length > 2) return `list_contains(${this.lines.query.number(numbers)}, ${value})`;

    const cuts = numbers.flatMap((number) => [number, nextNumber(number)]);
    return this.stepwise(value, cuts, -Number.MAX_VALUE, (number) => check(number, 0));
  }

  private time(json: string, { terms, check }: PreparedCondition): string {
    const cuts = terms.flatMap(({ moment }) =>
      moment ? [moment.start(0), moment.start(0) + moment.lengthMs] : [],
    );
    const earliest = Math.min(0, ...cuts) - 1;
    return this.stepwise(`${json}::DOUBLE`, cuts, earliest, (time) => check(new Date(time), 0));
  }

  /** A check gives the same from one cut up to the next, so it is asked once for each stretch. */
  private stepwise(value: string, cuts: number[], lowest: number, at: (value: number) => Truth) {
    const steps = cuts
      .sort((a, b) => b - a)
      .map((cut) => `WHEN ${value} >= ${this.lines.query.number(cut)} THEN ${sqlOfTruth(at(cut))}`);
    const below = sqlOfTruth(at(lowest));
    return steps.length === 0 ? below : `CASE ${steps.join(' ')} ELSE ${below} END`;
  }

  /** The evaluator is given only the values that the rule reads, and sees each set of them once. */
  private judged(rule: Condition | Comparison): string {
    const { lines, env } = this;
    const paths = [...new Set(placesOf(rule).map(nameOf))];
    const found = paths.map((path) => lines.at(path));
    const time = compileRule(rule, env).hasRelativeDate ? lines.at('timestamp').sql : 'NULL';
    const parts = [lines.inStatement(['zone']).sql, time, ...found.map(({ sql }) => sql)];
    const evaluate = compileTruth(rule, env);

    const verdicts = new LRUCache<string, { truth: Truth }>({
      maxSize: VERDICTS_KEPT * 100,
      sizeCalculation: (_verdict, text) => Math.max(100, text.length),
      memoMethod(text) {
        const [zone, now, ...values] = JSON.parse(text) as [string | null, number, ...Json[]];
        const field = (name: string, key?: string) => {
          const path = nameOf({ field: name, key });
          const index = paths.indexOf(path);
          const sent = valueAt(values[index], ...(found[index]?.rest ?? []));
          if (path === 'timestamp') return new Date(Number(sent));
          return valueOfSent(sent, path, zone ?? undefined, env.timeZone);
        };
        return { truth: evaluate({ field, isMember: () => false }, now ?? 0) };
      },
    });

    const list = parts.map((part) => `coalesce(${part}, 'null')`).join(", ',', ");
    return lines.query.judged((text) => verdicts.memo(text).truth, `concat('[', ${list}, ']')`);
  }
}
