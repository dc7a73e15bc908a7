// Arithmetic over a person's own fields, such as `netSpent / purchaseCount`.
import { badInput } from '../../common/refusal.ts';
import { readName } from '../../rules/filter/tokens.ts';
import type { Place } from '../../rules/rule.ts';

const OPERATIONS = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '/': (a: number, b: number) => a / b,
  min: Math.min,
  max: Math.max,
  // Halves go away from zero, and 1.005 is taken as it is written.
  round: (a: number, digits: number) =>
    (Math.sign(a) * Math.round(tidy(Math.abs(a) * 10 ** digits))) / 10 ** digits,
};

type Operation = keyof typeof OPERATIONS;

/** It is stored in the log as it is. */
export type Expression = number | Place | readonly [Operation, Expression, Expression];

const FUNCTIONS: readonly Operation[] = ['round', 'min', 'max'];
/** The loosest first. */
const PRECEDENCE: readonly (readonly Operation[])[] = [
  ['+', '-'],
  ['*', '/'],
];

const NAME_PART = '(?:[\\p{L}\\p{N}_]+|`(?:[^`]|``)+`)';
const TOKEN = new RegExp(`${NAME_PART}(?:\\.${NAME_PART})*|\\S`, 'gu');
const NUMERAL = /^\d+(?:\.\d+)?$/;
const NAME = /^[\p{L}\p{N}_]|^`./u;

/** Drops the noise of binary fractions, so that 0.1 + 0.2 is 0.3. */
function tidy(number: number): number {
  return Number(number.toPrecision(15));
}

/** By recursive descent. `placeOf` checks each field's name. */
export function parseExpression(text: string, placeOf: (name: string) => Place): Expression {
  const tokens = [...text.matchAll(TOKEN)];
  let next = 0;

  function refuse(expected: string): never {
    const token = tokens[next];
    const found = token ? `"${token[0]}" at character ${token.index + 1}` : 'the end';
    throw badInput('expression', `Expected ${expected} but found ${found}.`);
  }

  function take<Text extends string>(...texts: readonly Text[]): Text | undefined {
    const taken = texts.find((each) => each === tokens[next]?.[0]);
    if (taken) next += 1;
    return taken;
  }

  function closed(expression: Expression): Expression {
    return take(')') ? expression : refuse('")"');
  }

  function chain(level = 0): Expression {
    const operations = PRECEDENCE[level];
    if (!operations) return operand();

    let left = chain(level + 1);
    for (let operation = take(...operations); operation; operation = take(...operations)) {
      left = [operation, left, chain(level + 1)];
    }
    return left;
  }

  function call(): Expression {
    const operation = take(...FUNCTIONS) ?? refuse(`one of the functions ${FUNCTIONS.join(', ')}`);
    take('(');
    const first = chain();
    if (take(',')) return closed([operation, first, chain()]);
    return operation === 'round' ? closed([operation, first, 0]) : refuse('","');
  }

  function operand(): Expression {
    if (take('-')) return ['-', 0, operand()];
    if (take('(')) return closed(chain());

    const token = tokens[next]?.[0] ?? '';
    if (!NAME.test(token)) refuse('a field or a number');
    if (NUMERAL.test(token) && !Number.isFinite(Number(token))) refuse('a smaller number');
    if (!NUMERAL.test(token) && tokens[next + 1]?.[0] === '(') return call();
    next += 1;
    return NUMERAL.test(token) ? Number(token) : placeOf(readName(token));
  }

  const expression = chain();
  return next < tokens.length ? refuse('+, -, * or /') : expression;
}

export function placesIn(expression: Expression): Place[] {
  if (typeof expression === 'number') return [];
  if ('field' in expression) return [expression];
  return [...placesIn(expression[1]), ...placesIn(expression[2])];
}

/** Gives nothing where a field has no number, or where any step divides by zero. */
export function evaluate(
  expression: Expression,
  read: (place: Place) => number | undefined,
): number | undefined {
  if (typeof expression === 'number') return expression;
  if ('field' in expression) return read(expression);

  const [a, b] = [evaluate(expression[1], read), evaluate(expression[2], read)];
  if (a === undefined || b === undefined) return undefined;
  const result = OPERATIONS[expression[0]](a, b);
  // Adding 0 turns -0 into 0.
  return Number.isFinite(result) ? tidy(result) + 0 : undefined;
}
