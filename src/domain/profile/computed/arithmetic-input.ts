import type { Context } from '../../catalog/context.ts';
import { boundedText } from '../../catalog/input.ts';
import { allLive } from '../../catalog/lookup.ts';
import { badInput } from '../../common/refusal.ts';
import { nameOf, resolvePlace } from '../../rules/place.ts';
import type { Place } from '../../rules/rule.ts';
import { SYSTEM_FIELDS } from '../fields.ts';
import { type Arithmetic, isArithmetic } from './computed-field.ts';
import { parseExpression, placesIn } from './expression.ts';

const LENGTH_MAX = 500;

function operandNamed(name: string, slug: string, { catalog, fieldOf }: Context): Place {
  const place = resolvePlace({ field: name }, fieldOf);
  if (place.field === slug)
    throw badInput('expression', `"${name}" cannot be worked out from itself.`);

  const definition = SYSTEM_FIELDS.includes(place.field) ? undefined : fieldOf(place.field);
  if (!definition) throw badInput('expression', `No profile has the field "${name}".`);
  const type = place.key === undefined ? definition.type : (definition.valueType ?? 'number');
  if (type !== 'number') {
    throw badInput(
      'expression',
      `"${nameOf(place)}" is a ${type} field. Arithmetic takes numbers.`,
    );
  }

  const other = allLive(catalog, 'computedFields').find((each) => each.slug === place.field);
  if (other && isArithmetic(other.formula)) {
    const advice = `Write (${other.formula.expression}) in its place.`;
    throw badInput('expression', `"${name}" is arithmetic itself. ${advice}`);
  }
  return place;
}

/** `slug` is that of the field being defined. */
export function validArithmetic(
  given: string | null | undefined,
  slug: string,
  context: Context,
): Arithmetic {
  const expression = boundedText('expression', given, LENGTH_MAX);
  if (expression === null) {
    throw badInput(
      'expression',
      'ARITHMETIC needs "expression", such as netSpent / purchaseCount.',
    );
  }

  const tree = parseExpression(expression, (name) => operandNamed(name, slug, context));
  if (placesIn(tree).length === 0) throw badInput('expression', 'It must read at least one field.');
  return { aggregate: 'ARITHMETIC', expression, tree };
}
