import type { Catalog } from '../../catalog/catalog.ts';
import type { Command, Context } from '../../catalog/context.ts';
import type { NamingInput } from '../../catalog/entity.ts';
import {
  boundedText,
  expectVersion,
  LABEL_LENGTH_MAX,
  numberBetween,
  type Patch,
  patched,
  required,
  updateEvents,
  validDescription,
} from '../../catalog/input.ts';
import { allLive, get } from '../../catalog/lookup.ts';
import { changedNaming, freeSlug, newNaming } from '../../catalog/naming.ts';
import type { ScalarType } from '../../common/field.ts';
import { badInput, conflict, inUse, limitExceeded, within } from '../../common/refusal.ts';
import { LYTICS_FIELD_ALIASES } from '../../rules/aliases.ts';
import { printFilter } from '../../rules/filter/print.ts';
import { validArithmetic } from './arithmetic-input.ts';
import { Computation } from './computation.ts';
import {
  type Aggregate,
  type Arithmetic,
  type ComputedField,
  type Formula,
  isArithmetic,
} from './computed-field.ts';
import { validEventRule } from './event-rule.ts';
import { arithmeticReading, rulesReading } from './readers.ts';
import { checkedTypeOf, checkPath } from './value.ts';

const WINDOW_DAYS = { min: 0.001, max: 3_660 };

export interface FormulaInput {
  readonly aggregate: Aggregate | Arithmetic['aggregate'];
  readonly expression?: string | null;
  readonly filter?: string | null;
  readonly value?: string | null;
  readonly valueType?: ScalarType | null;
  readonly key?: string | null;
  readonly oncePer?: string | null;
  readonly windowDays?: number | null;
}

export interface ComputedFieldInput extends NamingInput {
  readonly description?: string | null;
  readonly formula: FormulaInput;
}

/** The types of value that each aggregate takes. The first is assumed of an unknown path. */
const VALUE_TYPES: Record<Aggregate, readonly [ScalarType, ...ScalarType[]]> = {
  COUNT: ['number'],
  SUM: ['number'],
  MIN: ['number', 'date'],
  MAX: ['number', 'date'],
  FIRST: ['text', 'number', 'date', 'boolean'],
  LATEST: ['text', 'number', 'date', 'boolean'],
  SET: ['text', 'number', 'boolean'],
  MAP: ['number'],
};

export function createComputedField(input: ComputedFieldInput): Command {
  return (context) => {
    const { catalog, limits } = context;
    if (allLive(catalog, 'computedFields').length >= limits.computedFields) {
      const message = `An account has at most ${limits.computedFields} computed fields.`;
      throw limitExceeded('computedFields', message);
    }

    const slug = input.slug ?? unusedSlug(input.name, context);
    const naming = newNaming(catalog, 'computedFields', { ...input, slug });
    if (isFieldName(slug, context)) {
      throw conflict(`Profiles already have a field "${slug}". Give another slug.`, 'slug');
    }

    const description = validDescription(input.description);
    const data = { ...naming, description, formula: validFormula(input.formula, slug, context) };
    return [{ type: 'ComputedFieldCreated', subject: context.newId(), data }];
  };
}

function isFieldName(slug: string, { fieldOf }: Context): boolean {
  return fieldOf(slug) !== undefined || LYTICS_FIELD_ALIASES.has(slug);
}

/** A message or a restored audience may still name a deleted field, and must not get another. */
function unusedSlug(name: string, context: Context): string {
  const others = [...context.catalog.computedFields.values()].filter(
    (field) => field.name !== name.trim(),
  );
  return freeSlug(context.catalog, 'computedFields', name, {
    has: (slug) => isFieldName(slug, context) || others.some((field) => field.slug === slug),
  });
}

export function updateComputedField(
  id: string,
  input: Patch<Omit<ComputedFieldInput, 'slug'>>,
  expectedVersion?: number | null,
): Command {
  return (context) => {
    const { catalog } = context;
    const field = get(catalog, 'computedFields', id);
    expectVersion(field, expectedVersion);

    const formula = patched(field.formula, input.formula, (given) =>
      validFormula(required('formula', given), field.slug, context),
    );
    const typeOf = (each: ComputedField['formula']) =>
      isArithmetic(each) ? 'number' : new Computation(field, each).field.type;
    if (typeOf(formula) !== typeOf(field.formula)) checkUnused(catalog, field);
    const readers = isArithmetic(formula) ? arithmeticReading(catalog, field.slug) : [];
    if (readers.length > 0) throw inUse(`"${field.name}"`, readers);

    return updateEvents('ComputedFieldUpdated', field, {
      name: changedNaming(catalog, 'computedFields', field, { name: input.name }).name,
      description: patched(field.description, input.description, validDescription),
      formula,
    });
  };
}

export function deleteComputedField(id: string): Command {
  return ({ catalog }) => {
    const field = get(catalog, 'computedFields', id);
    checkUnused(catalog, field);
    return [{ type: 'ComputedFieldDeleted', subject: field.id, data: {} }];
  };
}

function checkUnused(catalog: Catalog, field: ComputedField): void {
  const dependents = rulesReading(catalog, field.slug);
  if (dependents.length > 0) throw inUse(`"${field.name}"`, dependents);
}

/** The input that would make `formula`. */
export function formulaAsInput(stored: Formula | Arithmetic): FormulaInput {
  if (isArithmetic(stored)) return { aggregate: stored.aggregate, expression: stored.expression };

  const { rule, timeZone: _, ...formula } = stored;
  const filter = rule.type === 'everyone' ? null : printFilter(rule, (id) => id);
  return { ...formula, filter };
}

function validFormula(input: FormulaInput, slug: string, context: Context): Formula | Arithmetic {
  return within('formula', () => {
    const { aggregate, expression, ...ofEvents } = input;
    if (aggregate === 'ARITHMETIC') {
      const [stray] = Object.entries(ofEvents).find(([, given]) => given != null) ?? [];
      if (stray)
        throw badInput(stray, `ARITHMETIC reads fields and no events, so it takes no "${stray}".`);
      return validArithmetic(expression, slug, context);
    }
    if (expression != null) throw badInput('expression', 'Only ARITHMETIC takes "expression".');

    const { windowDays } = input;
    const pathAt = (field: 'value' | 'key' | 'oncePer') =>
      boundedText(field, input[field], LABEL_LENGTH_MAX);
    const [value, key, oncePer] = [pathAt('value'), pathAt('key'), pathAt('oncePer')];
    if (key !== null) checkPath('key', key);
    if (oncePer !== null) checkPath('oncePer', oncePer);

    if (aggregate === 'COUNT' && value !== null) {
      throw badInput('value', 'COUNT takes no "value". To count distinct values, use "oncePer".');
    }
    if (aggregate !== 'COUNT' && aggregate !== 'MAP' && value === null) {
      throw badInput('value', `${aggregate} needs "value": a path such as transaction.total.`);
    }
    if ((aggregate === 'MAP') !== (key !== null)) {
      throw badInput('key', 'MAP needs "key", a path such as item.category. No other takes one.');
    }

    return {
      aggregate,
      rule: validEventRule(input.filter, context),
      value,
      valueType: validValueType(aggregate, input.valueType, value),
      key,
      oncePer,
      windowDays:
        windowDays == null
          ? null
          : numberBetween('windowDays', windowDays, WINDOW_DAYS.min, WINDOW_DAYS.max),
      timeZone: context.catalog.settings.timeZone,
    };
  });
}

function validValueType(
  aggregate: Aggregate,
  valueType: FormulaInput['valueType'],
  path: string | null,
): ScalarType {
  const types = VALUE_TYPES[aggregate];
  const known = checkedTypeOf(path);
  const type = (path?.includes('*') ? known : (valueType ?? known)) ?? types[0];
  if (types.includes(type)) return type;
  throw badInput('value', `${aggregate} takes a ${types.join(' or ')}, and "${path}" is ${type}.`);
}
