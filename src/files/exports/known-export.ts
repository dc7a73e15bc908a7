import type { Json } from '../../domain/common/json.ts';
import { isIdentifierPath, type Values, type ValueType } from '../paths.ts';

/** Another product's export, which is recognised by its header and needs no `--map`. */
export interface KnownExport {
  readonly name: string;
  /** The type of its rows, unless they are people. */
  readonly event?: string;
  /** It is recognised when it has every column of one of these lists. */
  readonly signatures: readonly (readonly string[])[];
  /** A path in brackets holds a value for `events`, which takes it out of the row. */
  readonly columns: readonly (readonly [name: string, path: string, type?: ValueType])[];
  /** Whether the columns that are not listed are read as in any other file. */
  readonly keepsOtherColumns: boolean;
  /** Refuses a row that lacks something. */
  check?(row: Values): void;
  /** Splits a row that states several facts. `unread` has the paths of its unreadable cells. */
  events?(row: Values, file: { name: string; unread: ReadonlyMap<string, string> }): Values[];
}

/** A further fact about the row's person, which is no sign that they were active. */
export function passiveEvent(row: Values, facts: Record<string, Json | undefined>): Values {
  const event: Values = new Map([...row].filter(([path]) => isIdentifierPath(path)));
  for (const [path, value] of Object.entries({ event: 'identify', passive: true, ...facts })) {
    if (value !== undefined) event.set(path, value);
  }
  return event;
}

/** What a row says of its person, without what it says they did. */
export function profileAlone(row: Values): Values {
  const facts = [...row].filter(([path]) => path === 'timestamp' || path.startsWith('profile.'));
  return passiveEvent(row, Object.fromEntries(facts));
}
