// type-graphql's decorators, in a form that cannot leave out the description.
import 'reflect-metadata';
import { Arg, Field, ID, InputType, Int, ObjectType, registerEnumType } from 'type-graphql';
import { DateTime } from './scalars.ts';

type TypeThunk = NonNullable<Parameters<typeof Arg>[1]>;

export function objectType(name: string, description: string): ClassDecorator {
  return ObjectType(name, { description });
}

export function inputType(name: string, description: string): ClassDecorator {
  return InputType(name, { description });
}

/** Takes each value with its description. A value is its own name in the code. */
export function enumType<Value extends string>(
  name: string,
  description: string,
  values: Record<Value, string>,
): Record<Value, Value> {
  const described = Object.entries<string>(values);
  const enumeration = Object.fromEntries(described.map(([value]) => [value, value]));
  const valuesConfig = Object.fromEntries(
    described.map(([value, text]) => [value, { description: text }]),
  );
  registerEnumType(enumeration, { name, description, valuesConfig });
  return enumeration as Record<Value, Value>;
}

export function field(type: TypeThunk, description: string, defaultValue?: unknown) {
  return Field(type, { description, defaultValue });
}

export function optionalField(type: TypeThunk, description: string) {
  return Field(type, { description, nullable: true });
}

export function arg(name: string, type: TypeThunk, description: string, defaultValue?: unknown) {
  return Arg(name, type, { description, defaultValue });
}

export function optionalArg(name: string, type: TypeThunk, description: string) {
  return Arg(name, type, { description, nullable: true });
}

export function idArg(name = 'id') {
  return arg(name, () => ID, 'An id or a slug.');
}

export function asOfArg() {
  return optionalArg('asOf', () => DateTime, 'Read it as it was at this time.');
}

export function expectedVersionArg() {
  return optionalArg('expectedVersion', () => Int, 'Refuse with CONFLICT at any other version.');
}

export function includeDeletedArg() {
  return arg('includeDeleted', () => Boolean, 'List the deleted ones too.', false);
}
