import { setImmediate as nextTurn } from 'node:timers/promises';
import { queriesFor, SEARCH_INPUTS, searchTextOf } from '../../domain/profile/search.ts';
import type { ReadDatabase } from '../database.ts';
import { PARTITION_ROWS, StoredRows } from '../stored-rows.ts';
import type { People, ProfileChange } from './people.ts';

/** One short text a person. It is scanned: a word index would be slow to write and hard to erase. */
export class SearchIndex {
  private readonly texts: StoredRows<number>;

  constructor(
    database: ReadDatabase,
    private readonly people: People,
  ) {
    this.texts = new StoredRows(database, {
      name: 'search',
      keyType: 'INTEGER',
      partitioned: true,
    });
  }

  profilesChanged(changes: readonly ProfileChange[]): void {
    for (const { profile, inputs, isNew, isRemoved } of changes) {
      if (!isRemoved && inputs && !SEARCH_INPUTS.some((input) => inputs.has(input))) continue;

      const text = isRemoved ? '' : searchTextOf(profile);
      if (text !== '') this.texts.put(profile.row, text);
      else if (!isNew) this.texts.remove(profile.row);
    }
  }

  /** The rows that the search finds, in order. */
  async rowsWith(search: string): Promise<number[]> {
    const queries = queriesFor(search);
    const rows = new Set<number>();

    for (let from = 0; from < this.people.rowCount; from += PARTITION_ROWS) {
      for (const { needle, passes } of queries) {
        for (const [row, text] of this.texts.containing(from, from + PARTITION_ROWS, needle)) {
          if (passes(text)) rows.add(row);
        }
      }
      await nextTurn();
    }
    return [...rows].sort((a, b) => a - b);
  }

  scrub(rows: readonly number[]): void {
    this.texts.scrub(rows);
  }
}
