import { sameJson } from '../common/json.ts';
import { badInput, conflict, limitExceeded } from '../common/refusal.ts';
import type { Fact } from './entity.ts';

export const LABEL_LENGTH_MAX = 200;
const DESCRIPTION_LENGTH_MAX = 2_000;

/** The input of an update: an omitted field is unchanged, and `null` clears it. */
export type Patch<Input> = { readonly [F in keyof Input]?: Input[F] | null };

/** A field's value after a patch. `read` checks a new value and converts it. */
export function patched<Value>(current: Value, input: Value | undefined): Value;
export function patched<Input, Value>(
  current: Value,
  input: Input | undefined,
  read: (input: Input) => Value,
): Value;
export function patched(current: unknown, input: unknown, read = (value: unknown) => value) {
  return input === undefined ? current : read(input);
}

export function required<Value>(field: string, input: Value | null | undefined): Value {
  if (input == null) throw badInput(field, `"${field}" needs a value.`);
  return input;
}

/** `base` with every field that the patch does not omit. */
export function withPatch<T extends object>(base: T, patch: NoInfer<Patch<T>>): Patch<T> {
  const given = Object.entries(patch).filter(([, value]) => value !== undefined);
  return { ...base, ...Object.fromEntries(given) };
}

/** An event with the fields of `wanted` that differ from `current`, or none if all are equal. */
export function updateEvents<Type extends string, Wanted extends object>(
  type: Type,
  current: NoInfer<Wanted> & { readonly id: string },
  wanted: Wanted,
): Fact<Type, Partial<Wanted>>[] {
  const data: Partial<Wanted> = {};
  for (const field in wanted) {
    if (!sameJson(current[field], wanted[field])) data[field] = wanted[field];
  }
  return Object.keys(data).length === 0 ? [] : [{ type, subject: current.id, data }];
}

export function expectVersion(
  current: { readonly name: string; readonly version: number },
  expectedVersion: number | null | undefined,
): void {
  if (expectedVersion == null || expectedVersion === current.version) return;

  throw conflict(
    `"${current.name}" is at version ${current.version}, not ${expectedVersion}. ` +
      'Read it again, then repeat the change.',
    'expectedVersion',
  );
}

/** Trimmed text, or `null` for none. */
export function boundedText(
  field: string,
  input: string | null | undefined,
  lengthMax: number,
): string | null {
  const text = input?.trim() ?? '';
  if (text.length > lengthMax) {
    throw badInput(field, `"${field}" can be at most ${lengthMax} characters long.`);
  }
  return text === '' ? null : text;
}

export function validDescription(input: string | null | undefined): string | null {
  return boundedText('description', input, DESCRIPTION_LENGTH_MAX);
}

export function numberBetween(field: string, value: number, min: number, max: number): number {
  if (value >= min && value <= max) return value;
  throw badInput(field, `"${field}" must be from ${min} to ${max}, not ${value}.`);
}

export function integerBetween(field: string, value: number, min: number, max: number): number {
  if (!Number.isInteger(value)) throw badInput(field, `"${field}" must be a whole number.`);
  return numberBetween(field, value, min, max);
}

export function oneOf<T extends string>(field: string, value: string, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice) return choice;
  throw badInput(field, `"${value}" is not one of ${choices.join(', ')}.`);
}

/** A list of short texts, trimmed, without blanks and repeats. */
export function distinctTexts(
  field: string,
  input: readonly string[] | null | undefined,
  countMax: number,
): readonly string[] {
  const texts = boundedList(field, input, countMax).flatMap(
    (text) => boundedText(field, text, LABEL_LENGTH_MAX) ?? [],
  );
  return [...new Set(texts)];
}

export function boundedList<T>(
  field: string,
  input: readonly T[] | null | undefined,
  countMax: number,
): readonly T[] {
  if (!input || input.length <= countMax) return input ?? [];
  throw limitExceeded(field, `"${field}" can hold at most ${countMax} items.`, field);
}
