import {
  type GraphQLInputObjectType,
  type GraphQLInputType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isListType,
  isRequiredInputField,
} from 'graphql';
import type { Json, JsonObject } from '../../domain/common/json.ts';

const SCALARS: Readonly<Record<string, JsonObject>> = {
  Boolean: { type: 'boolean' },
  DateTime: { type: 'string', format: 'date-time' },
  Float: { type: 'number' },
  ID: { type: 'string' },
  Int: { type: 'integer' },
  String: { type: 'string' },
};

/** The JSON Schema of an input type, for editors and assistants that know no GraphQL. */
export function jsonSchemaOf(root: GraphQLInputObjectType): JsonObject {
  const definitions = new Map<string, Json>();

  function objectSchema(type: GraphQLInputObjectType): JsonObject {
    const fields = Object.values(type.getFields());
    const properties = fields.map(({ name, type, description, defaultValue }) => [
      name,
      {
        ...schemaOf(type),
        ...(description && { description }),
        ...(defaultValue !== undefined && { default: defaultValue }),
      },
    ]);
    return {
      type: 'object',
      properties: Object.fromEntries(properties),
      required: fields.filter(isRequiredInputField).map(({ name }) => name),
      additionalProperties: false,
    };
  }

  function schemaOf(wrapped: GraphQLInputType): JsonObject {
    const type = getNullableType(wrapped);
    if (isListType(type)) return { type: 'array', items: schemaOf(type.ofType) };
    if (isEnumType(type)) return { type: 'string', enum: type.getValues().map(({ name }) => name) };
    if (!isInputObjectType(type)) return SCALARS[String(type)] ?? {};

    // Noted first, since a step's type holds itself.
    if (!definitions.has(type.name))
      definitions.set(type.name, {}).set(type.name, objectSchema(type));
    return { $ref: `#/$defs/${type.name}` };
  }

  return { ...objectSchema(root), $defs: Object.fromEntries(definitions) };
}
