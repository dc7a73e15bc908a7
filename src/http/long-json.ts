import { eachInSteps } from '../domain/common/steps.ts';
import { inSlices } from '../projections/slices.ts';

const LONG_LIST = 1_000;
/** As deep as `data.exportProfile.timeline`. Looking further would slow every answer. */
const LEVELS = 3;

/** `JSON.stringify` for plain data. A long list near the top is written in slices. */
export function stringifyInSlices(value: object): string | Promise<string> {
  return hasLongList(value, LEVELS) ? inSlices(write(value, LEVELS)) : JSON.stringify(value);
}

function hasLongList(value: unknown, levels: number): value is object {
  if (Array.isArray(value)) return value.length > LONG_LIST;
  if (levels === 0 || typeof value !== 'object' || value === null) return false;
  return Object.values(value).some((each) => hasLongList(each, levels - 1));
}

function* write(value: unknown, levels: number): Generator<void, string> {
  if (!hasLongList(value, levels)) return JSON.stringify(value);

  let text = '';
  const add = (part: string) => {
    text += text === '' ? part : `,${part}`;
  };
  if (Array.isArray(value)) {
    yield* eachInSteps(value, (item) => add(JSON.stringify(item ?? null)));
    return `[${text}]`;
  }
  for (const [key, each] of Object.entries(value)) {
    if (each !== undefined) add(`${JSON.stringify(key)}:${yield* write(each, levels - 1)}`);
  }
  return `{${text}}`;
}
