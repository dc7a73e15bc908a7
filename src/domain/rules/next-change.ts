import type { FieldValue } from '../common/field.ts';
import { type Instant, SECOND_MS } from '../common/time.ts';
import { AnniversaryWindow } from './anniversary.ts';
import { literalsOf, termFor } from './condition.ts';
import type { Moment } from './moment.ts';
import { OPERATORS } from './operators.ts';
import { readerOf } from './place.ts';
import type { Comparison, Condition, Rule, RuleEnv, Subject } from './rule.ts';
import { isShare, type Share, shareName } from './share.ts';
import { instantIn, termOfValue } from './term.ts';
import { fieldRulesIn, placesOf } from './walk.ts';

/** Gives the next time that one rule can flip, or Infinity. */
type Watch = (subject: Subject, now: Instant) => number;

/** A sliding date reaches a value at the value's own second, and has passed it one second on. */
const DELAYS_MS = { reaching: [0], passing: [SECOND_MS], both: [0, SECOND_MS] };

function earliestCrossing(
  instant: Instant | undefined,
  moments: readonly Moment[],
  delaysMs: readonly number[],
  now: Instant,
): number {
  let earliest = Infinity;
  if (instant === undefined) return earliest;

  for (const moment of moments) {
    for (const delayMs of delaysMs) {
      earliest = Math.min(earliest, moment.nextCrossing(instant + delayMs, now) ?? Infinity);
    }
  }
  return earliest;
}

function watchCondition(condition: Condition, moments: Moment[], timeZone: string): Watch {
  const read = readerOf(condition);
  const delaysMs = DELAYS_MS[OPERATORS[condition.operator].flips ?? 'both'];

  return (subject, now) => {
    const value = read(subject);
    if (!(value instanceof Set || value instanceof Map)) {
      return earliestCrossing(instantIn(value, timeZone), moments, delaysMs, now);
    }

    let earliest = Infinity;
    for (const item of value.values()) {
      const crossing = earliestCrossing(instantIn(item, timeZone), moments, delaysMs, now);
      earliest = Math.min(earliest, crossing);
    }
    return earliest;
  };
}

/** The sliding date may be on either side, so it is watched against every other operand. */
function watchComparison(comparison: Comparison, moments: Moment[], timeZone: string): Watch {
  const readers = placesOf(comparison).map(readerOf);
  const literals = momentsOf(comparison, timeZone);
  const fixed = literals.filter((moment) => !moment.slides);

  const momentsIn = (value: FieldValue | undefined): Moment[] => {
    if (value === undefined || (typeof value === 'object' && 'lat' in value)) return [];
    const items = typeof value === 'object' && 'keys' in value ? [...value.keys()] : [value];
    return items.flatMap((item) => termOfValue(item, timeZone).moment ?? []);
  };

  return (subject, now) =>
    [...fixed, ...readers.flatMap((read) => momentsIn(read(subject)))]
      .map((other) => earliestCrossing(other.start(now), moments, DELAYS_MS.both, now))
      .reduce((earliest, crossing) => Math.min(earliest, crossing), Infinity);
}

function watchAnniversary(condition: Condition, timeZone: string): Watch {
  const read = readerOf(condition);
  const [from = 0, to = 0] = literalsOf(condition).map(Number);
  const window = new AnniversaryWindow(from, to, timeZone);

  return (subject, now) => {
    const value = read(subject);
    const dates = value instanceof Map ? [...value.values()] : [value];
    return dates.reduce((next, date) => Math.min(next, window.nextChange(date, now)), Infinity);
  };
}

/** A replay meets thresholds that are logged already. A new one builds its audiences again. */
function watchShare(share: Share, { thresholds }: RuleEnv): Watch {
  const name = shareName(share);
  return (_subject, now) => thresholds?.nextAfter(name, now) ?? Infinity;
}

function momentsOf(rule: Condition | Comparison, timeZone: string): Moment[] {
  const operands = rule.type === 'condition' ? literalsOf(rule) : [rule.left, ...rule.right];
  return operands.flatMap((operand) =>
    typeof operand === 'object' ? [] : (termFor(operand, rule.operator, timeZone).moment ?? []),
  );
}

type NextChange = (subject: Subject, now: Instant) => Instant | undefined;

/** Gives nothing for a rule that time alone cannot flip. */
export function compileNextChange(rule: Rule, env: RuleEnv): NextChange | undefined {
  const { timeZone } = env;
  const watches = fieldRulesIn(rule).flatMap((node) => {
    if (isShare(node)) return watchShare(node, env);
    if (node.type === 'condition' && node.operator === 'ANNIVERSARY') {
      return watchAnniversary(node, timeZone);
    }

    const sliding = momentsOf(node, timeZone).filter((moment) => moment.slides);
    if (sliding.length === 0) return [];
    return node.type === 'condition'
      ? watchCondition(node, sliding, timeZone)
      : watchComparison(node, sliding, timeZone);
  });
  if (watches.length === 0) return undefined;

  return (subject, now) => {
    let earliest = Infinity;
    for (const watch of watches) earliest = Math.min(earliest, watch(subject, now));
    return earliest === Infinity ? undefined : earliest;
  };
}
