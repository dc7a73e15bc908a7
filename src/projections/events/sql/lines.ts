import { IDENTIFIER_KINDS } from '../../../domain/activity/schema.ts';
import { isPlainKey } from '../../../domain/report/questions.ts';
import type { Query } from './query.ts';

const ENVELOPE = new Map<string, string[]>([
  ['event', ['type']],
  ['source', ['source']],
  ['timestamp', ['time']],
  ...IDENTIFIER_KINDS.map((kind): [string, string[]] => [kind, ['identifiers', kind]]),
]);

export interface Found {
  /** The JSON of a value, or NULL. */
  readonly sql: string;
  /** The keys that are still to be followed from there, which no JSON path could name. */
  readonly rest: readonly string[];
}

export function isOfItem(path: string): boolean {
  return path.startsWith('item.');
}

/**
 * SQL over the lines of an event: each of its statements, or each item of each. It collects the
 * paths that are read, so that each statement and item is parsed once.
 */
export class Lines {
  private readonly ofStatement: string[] = [];
  private readonly ofItem: string[] = [];

  constructor(
    readonly query: Query,
    private readonly isPerItem: boolean,
  ) {}

  /** What a line has at a path of a filter. */
  at(path: string): Found {
    const [first, ...others] = path.split('.');
    if (first !== 'item')
      return this.inStatement(ENVELOPE.get(path) ?? ['attributes', ...path.split('.')]);
    return this.isPerItem ? find('item', this.ofItem, others) : { sql: 'NULL::VARCHAR', rest: [] };
  }

  inStatement(keys: readonly string[]): Found {
    return find('said', this.ofStatement, keys);
  }

  /** A list of `body` for each line. Call it last. */
  each(body: string): string {
    const perStatement = this.isPerItem
      ? `list_transform(${this.itemsSql()}, lambda item: ${body})`
      : body;
    const read = `json_extract(statement, ${this.query.text(this.ofStatement)})`;
    const list = `list_transform(statements, lambda statement: ${bound(read, 'said', perStatement)})`;
    return this.isPerItem ? `flatten(${list})` : list;
  }

  /** What each item has at the paths. A statement with no items is one line, with nothing there. */
  private itemsSql(): string {
    const many = this.inStatement(['attributes', 'items']).sql;
    const given = `list_prepend(json_extract(statement, '$.attributes.item')::VARCHAR,
      json_extract(${many}, '$[*]')::VARCHAR[])`;
    const items = `list_filter(${given}, lambda entry: starts_with(entry, '{'))`;
    const atLeastOne = bound(items, 'items', `CASE WHEN len(items) > 0 THEN items ELSE ['{}'] END`);
    const read = `json_extract(entry, ${this.query.text(this.ofItem)})`;
    const ofAll = `list_transform(${atLeastOne}, lambda entry: ${read})`;
    if (this.ofItem.includes('$')) return ofAll;

    // Most statements have no list, and their one item is read along with the rest.
    const ofOne = this.ofItem.map(
      (path) => `said[${this.ofStatement.push(`$.attributes.item${path.slice(1)}`)}]`,
    );
    return `CASE WHEN ${many} IS NULL THEN [[${ofOne}]] ELSE ${ofAll} END`;
  }
}

/** `body`, with `name` standing for `value`, which is worked out once. */
export function bound(value: string, name: string, body: string): string {
  return `list_transform([${value}], lambda ${name}: ${body})[1]`;
}

function find(list: string, paths: string[], keys: readonly string[]): Found {
  const odd = keys.findIndex((key) => !isPlainKey(key));
  const plain = odd < 0 ? keys : keys.slice(0, odd);
  const path = `$${plain.map((key) => `."${key}"`).join('')}`;
  if (!paths.includes(path)) paths.push(path);
  return { sql: `${list}[${paths.indexOf(path) + 1}]::VARCHAR`, rest: keys.slice(plain.length) };
}
