import { notFound, Refusal } from '../../common/refusal.ts';
import { valueFromInput } from '../builder-value.ts';
import { isLiteral } from '../condition.ts';
import { Moment } from '../moment.ts';
import { PATTERN_LENGTH_MAX } from '../pattern.ts';
import { FIELD_NAME_LENGTH_MAX, resolvePlace } from '../place.ts';
import type { AnyOperator, Condition, Literal, Operand, Place, Rule } from '../rule.ts';
import type { RuleScope } from '../scope.ts';
import { booleanIn, numberIn } from '../term.ts';
import { canBeUnknown } from '../walk.ts';
import { ANY_ENTRY, FUNCTIONS, INFIX_OPERATORS } from './spelling.ts';
import {
  type CallSyntax,
  FilterMistake,
  type Syntax,
  type TestSyntax,
  type ValueSyntax,
} from './syntax.ts';
import { readText } from './tokens.ts';

/** What an operator becomes when its sides change places. */
const MIRRORED: Partial<Record<AnyOperator, AnyOperator>> = {
  EQUALS: 'EQUALS',
  NOT_EQUALS: 'NOT_EQUALS',
  ONE_OF: 'ONE_OF',
  GREATER_THAN: 'LESS_THAN',
  AT_LEAST: 'AT_MOST',
  LESS_THAN: 'GREATER_THAN',
  AT_MOST: 'AT_LEAST',
};

function literalOf(value: ValueSyntax): Literal {
  if (value.kind !== 'constant') throw new FilterMistake(value.at, 'Expected a value');

  const { image, at } = value;
  const literal = image.startsWith('"') ? readText(image) : (booleanIn(image) ?? numberIn(image));
  if (literal !== undefined) return literal;

  const isNull = image.toUpperCase() === 'NULL';
  throw new FilterMistake(
    at,
    isNull ? 'Expected EXISTS or NOT EXISTS in place of NULL' : 'Expected a smaller number',
  );
}

function placeOf(value: ValueSyntax, scope: RuleScope): Place {
  if (value.kind !== 'name') throw new FilterMistake(value.at, 'Expected a field');
  if (value.name.length > FIELD_NAME_LENGTH_MAX) {
    throw new FilterMistake(value.at, `Expected at most ${FIELD_NAME_LENGTH_MAX} characters`);
  }
  return resolvePlace({ field: value.name }, scope.fieldOf);
}

function operandOf(value: ValueSyntax, scope: RuleScope): Operand {
  return value.kind === 'constant' ? literalOf(value) : placeOf(value, scope);
}

/** What a condition is about: a field, a map's entry, or `any(map)`. */
function targetOf(value: ValueSyntax, scope: RuleScope): Omit<Condition, 'operator'> {
  if (value.kind !== 'call') return { type: 'condition', ...placeOf(value, scope) };

  const [map, ...others] = value.values;
  if (value.name.toLowerCase() !== ANY_ENTRY || !map || others.length > 0) {
    throw new FilterMistake(value.at, `Expected a field or ${ANY_ENTRY}(map)`);
  }
  return { type: 'condition', ...placeOf(map, scope), anyKey: true };
}

function unknownFunction({ name, at }: CallSyntax): FilterMistake {
  if (name.toLowerCase() === 'timewindow') {
    const advice = 'Count the events in a computed field, and compare that in place of timewindow';
    return new FilterMistake(at, advice);
  }
  return new FilterMistake(at, `Expected one of the functions ${[...FUNCTIONS.keys()].join(', ')}`);
}

function circleOf([centre, km]: Literal[]): unknown {
  const [lat, lon, ...others] = String(centre).split(',');
  return others.length === 0 ? { lat: lat?.trim(), lon: lon?.trim(), km } : undefined;
}

function lowerCall(call: CallSyntax, scope: RuleScope): Condition {
  const name = call.name.toLowerCase();
  const definition = FUNCTIONS.get(name);
  if (!definition) throw unknownFunction(call);

  const { operator, parameters } = definition;
  const usage = `Expected ${name}(field, ${parameters.join(', ')})`;
  const [field, ...values] = call.values;
  if (!field || values.length !== parameters.length) throw new FilterMistake(call.at, usage);

  const target = targetOf(field, scope);
  const literals = values.map(literalOf);
  const given = operator === 'WITHIN' ? circleOf(literals) : valueOfList(literals, operator);
  try {
    return { ...target, operator, value: valueFromInput(operator, given, undefined, scope) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new FilterMistake(call.at, `${error.message} ${usage}`);
  }
}

function valueOfList(literals: Literal[], operator: AnyOperator): Literal | Literal[] | undefined {
  return operator === 'ONE_OF' || literals.length > 1 ? literals : literals[0];
}

function isRelativeDate(operand: Operand): boolean {
  return typeof operand === 'string' && Moment.relative(operand) !== undefined;
}

function lowerTest(test: TestSyntax, scope: RuleScope): Rule {
  const { left } = test;
  const operator = INFIX_OPERATORS.get(test.operator);
  if (!operator) throw new FilterMistake(left.at, 'Expected an operator');

  const right = test.right.map((value) => operandOf(value, scope));
  const [first] = right;
  if (operator === 'GLOB' && String(first).length > PATTERN_LENGTH_MAX) {
    throw new FilterMistake(
      left.at,
      `Expected a pattern of at most ${PATTERN_LENGTH_MAX} characters`,
    );
  }

  if (right.every(isLiteral) && (left.kind !== 'constant' || operator === 'EXISTS')) {
    const value = valueOfList(right, operator);
    return { ...targetOf(left, scope), operator, ...(value === undefined ? {} : { value }) };
  }

  const subject = operandOf(left, scope);
  const mirrored = MIRRORED[operator];
  if (mirrored && isLiteral(subject) && typeof first === 'object' && right.length === 1) {
    return {
      type: 'condition',
      ...first,
      operator: mirrored,
      value: valueOfList([subject], mirrored),
    };
  }

  if (isRelativeDate(subject) && right.some(isRelativeDate)) {
    throw new FilterMistake(left.at, 'Expected a relative date on one side only');
  }
  return { type: 'comparison', left: subject, operator, right };
}

/** Says `keepsUnknown` only where it matters, so that more filters read back as rule sets. */
function negate(rule: Rule): Rule {
  const [only, ...others] = rule.type === 'or' ? rule.rules : [];
  if (only && others.length === 0) return { type: 'not', rule: only };
  return canBeUnknown(rule) ? { type: 'not', rule, keepsUnknown: true } : { type: 'not', rule };
}

/** Turns what was written into the rule tree. */
export function lower(syntax: Syntax, scope: RuleScope): Rule {
  switch (syntax.kind) {
    case 'everyone':
      return { type: 'everyone' };
    case 'and':
    case 'or':
      return { type: syntax.kind, rules: syntax.terms.map((term) => lower(term, scope)) };
    case 'not':
      return negate(lower(syntax.term, scope));
    case 'include': {
      const id = scope.resolveAudience(syntax.name);
      if (id === undefined) throw notFound('audience', syntax.name, 'filter');
      return { type: 'audience', id };
    }
    case 'test':
      return lowerTest(syntax, scope);
    case 'call':
      return lowerCall(syntax, scope);
    case 'name':
      return { ...targetOf(syntax, scope), operator: 'EQUALS', value: true };
    case 'constant': {
      const literal = literalOf(syntax);
      if (typeof literal !== 'boolean') throw new FilterMistake(syntax.at, 'Expected a condition');
      return literal ? { type: 'everyone' } : { type: 'or', rules: [] };
    }
  }
}
