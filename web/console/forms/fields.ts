import type { UseFormReturnType } from '@mantine/form';

/** A form as it is seen by a group of fields that takes its path as a prop. */
// biome-ignore lint/suspicious/noExplicitAny: the paths are built at run time.
export type AnyForm = UseFormReturnType<any>;

/** What a number field holds: `''` while it has no number. */
export type Typed = number | string;

export const numberOrNull = (typed: Typed) => (typed === '' ? null : Number(typed));

export const needed = (message: string) => (value: unknown) =>
  String(value ?? '').trim() === '' ? message : null;

export const NAME_NEEDED = needed('Give it a name.');

/** A half-typed date or time has no value, and must not pass for an empty one. */
export const UNFINISHED = 'Fill in every part of this, or clear it.';

const isBlank = (value: unknown) => value === '' || value === null || value === undefined;

/** Leaves out empty fields, and the objects that hold nothing else. */
export function withoutBlanks(values: object): Record<string, unknown> {
  const isObject = (value: unknown) => typeof value === 'object' && !isBlank(value);

  const entries = Object.entries(values).flatMap(([key, value]) => {
    // In a mail's blocks an empty text is a choice, and one that is left out takes its default.
    if (key === 'blocks' && Array.isArray(value)) return [[key, value]];
    if (Array.isArray(value)) {
      return [[key, value.map((item) => (isObject(item) ? withoutBlanks(item) : item))]];
    }
    if (!isObject(value)) return isBlank(value) ? [] : [[key, value]];
    const inner = withoutBlanks(value);
    return Object.keys(inner).length > 0 ? [[key, inner]] : [];
  });
  return Object.fromEntries(entries);
}
