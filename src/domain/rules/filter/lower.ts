import { notFound, Refusal } from '../../common/refusal.ts';
import { valueFromInput } from '../builder-value.ts';
import { isLiteral } from '../condition.ts';
import { dateGap } from '../date-gap.ts';
import { lowerDid } from '../did/lower.ts';
import { Moment } from '../moment.ts';
import { readsLetters } from '../operators.ts';
import { PATTERN_LENGTH_MAX } from '../pattern.ts';
import { FIELD_NAME_LENGTH_MAX, resolvePlace } from '../place.ts';
import type { AnyOperator, Condition, Literal, Operand, Place, Rule } from '../rule.ts';
import type { RuleScope } from '../scope.ts';
import { isShare, SHARE_NEEDS_KEY } from '../share.ts';
import { booleanIn, numberIn } from '../term.ts';
import { canBeUnknown } from '../walk.ts';
import { ANY_ENTRY, FUNCTIONS, INFIX_OPERATORS, NO_CASE } from './spelling.ts';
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

/** What a condition is about: a field, a map's entry or `any(map)`, perhaps in `nocase()`. */
function targetOf(value: ValueSyntax, operator: AnyOperator, scope: RuleScope): Condition {
  if (value.kind !== 'call') return { type: 'condition', ...placeOf(value, scope), operator };

  const name = value.name.toLowerCase();
  const [inner, ...others] = value.values;
  if ((name !== ANY_ENTRY && name !== NO_CASE) || !inner || others.length > 0) {
    throw new FilterMistake(value.at, `Expected a field, ${NO_CASE}(field) or ${ANY_ENTRY}(map)`);
  }
  if (name === ANY_ENTRY)
    return { type: 'condition', ...placeOf(inner, scope), anyKey: true, operator };

  if (!readsLetters(operator)) {
    throw new FilterMistake(value.at, `Expected a comparison of texts with ${NO_CASE}`);
  }
  return { ...targetOf(inner, operator, scope), ignoreCase: true };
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

/** A value that the builder would refuse is a mistake at its function. */
function checked<T>({ at }: CallSyntax, usage: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new FilterMistake(at, `${error.message} ${usage}`);
  }
}

function lowerDateGap(call: CallSyntax, operator: AnyOperator, scope: RuleScope): Rule {
  const usage = `Expected ${call.name.toLowerCase()}(field, field, days)`;
  const [left, right, days, ...others] = call.values;
  if (!left || !right || others.length > 0) throw new FilterMistake(call.at, usage);

  const [first, second] = [placeOf(left, scope), placeOf(right, scope)];
  return checked(call, usage, () => dateGap(first, operator, second, days && literalOf(days)));
}

function lowerCall(call: CallSyntax, scope: RuleScope): Rule {
  const name = call.name.toLowerCase();
  const definition = FUNCTIONS.get(name);
  if (!definition) throw unknownFunction(call);

  const { operator, parameters } = definition;
  const usage = `Expected ${name}(field, ${parameters.join(', ')})`;
  const [field, ...values] = call.values;
  if ((operator === 'AFTER' || operator === 'BEFORE') && values[0]?.kind === 'name') {
    return lowerDateGap(call, operator, scope);
  }
  if (!field || values.length !== parameters.length) throw new FilterMistake(call.at, usage);

  const target = targetOf(field, operator, scope);
  if (target.anyKey && isShare(target))
    throw new FilterMistake(call.at, `${SHARE_NEEDS_KEY} ${usage}`);

  const literals = values.map(literalOf);
  const given = operator === 'WITHIN' ? circleOf(literals) : valueOfList(literals, operator);
  const value = checked(call, usage, () => valueFromInput(operator, given, undefined, scope));
  return { ...target, value };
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
    return { ...targetOf(left, operator, scope), ...(value === undefined ? {} : { value }) };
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
    case 'did':
      return lowerDid(syntax, scope);
    case 'test':
      return lowerTest(syntax, scope);
    case 'call':
      return lowerCall(syntax, scope);
    case 'name':
      return { ...targetOf(syntax, 'EQUALS', scope), value: true };
    case 'constant': {
      const literal = literalOf(syntax);
      if (typeof literal !== 'boolean') throw new FilterMistake(syntax.at, 'Expected a condition');
      return literal ? { type: 'everyone' } : { type: 'or', rules: [] };
    }
  }
}
