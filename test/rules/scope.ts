import { ThresholdLog } from '../../src/domain/audience/thresholds.ts';
import { DEFAULT_LIMITS } from '../../src/domain/common/limits.ts';
import { Refusal } from '../../src/domain/common/refusal.ts';
import { DAY_MS } from '../../src/domain/common/time.ts';
import { compileRule } from '../../src/domain/rules/compile.ts';
import { type RuleScope, ruleFromInput } from '../../src/domain/rules/input.ts';
import { shareName } from '../../src/domain/rules/share.ts';
import { RULE_NOW, subjectOf, VOCABULARY } from '../support/rule-arbitraries.ts';

const FIELDS = [
  { name: 'visitCount', type: 'number', zeroWhenAbsent: true },
  { name: 'events', type: 'map', valueType: 'number', zeroWhenAbsent: true },
  { name: 'lastEvent', type: 'map', valueType: 'date' },
  { name: 'lastSeen', type: 'date' },
  { name: 'email', type: 'text' },
  { name: 'paths', type: 'set' },
  { name: 'location', type: 'geo' },
  { name: 'consent.email', type: 'boolean' },
  { name: 'csvColumn', type: 'text' },
] as const;

const thresholds = new ThresholdLog();
const [FEW_VISITS, HIGH_A] = VOCABULARY.shares.map(shareName);
thresholds.add(
  { at: RULE_NOW - 7 * DAY_MS, position: '1' },
  {
    [FEW_VISITS]: { value: 1, among: 9 },
    [HIGH_A]: { value: 4, among: 9 },
  },
);
thresholds.add(
  { at: RULE_NOW + 1, position: '2' },
  {
    [FEW_VISITS]: { value: 0, among: 9 },
    [HIGH_A]: { value: RULE_NOW, among: 9, isDate: true },
  },
);

export const scope: RuleScope = {
  thresholds,
  limits: DEFAULT_LIMITS,
  timeZone: 'America/New_York',
  fieldOf: (name) => FIELDS.find((field) => field.name === name),
  resolveAudience: (name) => (['buyers', 'vip-2'].includes(name) ? name : undefined),
};

export const single = (rule) => ({ ruleSets: [{ rules: [rule] }] });
export const ruleOf = (input) => ruleFromInput(input, scope).rule;

export function matches(input, fields, now = RULE_NOW, audiences: string[] = []): boolean {
  return compileRule(ruleOf(input), scope).matches(subjectOf({ fields, audiences }), now);
}

export function refusalOf(input) {
  try {
    ruleOf(input);
  } catch (error) {
    if (error instanceof Refusal) return { ...error.facts, message: error.message };
    throw error;
  }
  throw new Error('The input was accepted.');
}
