// Reads and writes the values of GraphQL's input types where they arrive as plain JSON.
import {
  coerceInputValue,
  type GraphQLInputType,
  getNullableType,
  isInputObjectType,
  isLeafType,
  isListType,
} from 'graphql';
import { type Json, sameJson } from '../../domain/common/json.ts';
import { badInput } from '../../domain/common/refusal.ts';

/** Checks it as a variable is checked, and fills in the defaults. */
export function readInput(type: GraphQLInputType, value: unknown): unknown {
  return coerceInputValue(value, type, (path, _value, { message }) => {
    throw badInput(path.join('.'), message);
  });
}

/** The shortest JSON that reads as `value`, with each object's fields in the order of its type. */
export function writeInput(type: GraphQLInputType, value: unknown): Json {
  const nullable = getNullableType(type);
  if (value == null) return null;
  if (isLeafType(nullable)) return nullable.serialize(value) as Json;
  if (isListType(nullable)) {
    return (value as unknown[]).map((item) => writeInput(nullable.ofType, item));
  }
  if (!isInputObjectType(nullable)) return null;

  const fields = Object.values(nullable.getFields()).flatMap((field) => {
    const own = (value as Record<string, unknown>)[field.name];
    const isOptionalList = isListType(field.type);
    const usual = field.defaultValue ?? (isOptionalList ? [] : null);
    return own == null || sameJson(own, usual) ? [] : [[field.name, writeInput(field.type, own)]];
  });
  return Object.fromEntries(fields);
}
