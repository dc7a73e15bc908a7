import { cleanText } from '../../../src/files/values/text.ts';

/** The first of these that a text has divides it, so that a pasted line may hold a comma. */
const SEPARATORS = {
  texts: [/[\r\n\t]/, /[;；]/, /[,，、]/],
  numbers: [/[\r\n\t]/, /;/, /, /, /,/],
  words: [/[\s,;]/],
};

export type ListKind = keyof typeof SEPARATORS;

/** The values in what was typed or pasted as one entry. */
export function itemsIn(entry: string, kind: ListKind): string[] {
  const text = cleanText(entry);
  const separator = SEPARATORS[kind].find((each) => each.test(text));
  return (separator ? text.split(separator) : [text]).map(cleanText).filter(Boolean);
}
