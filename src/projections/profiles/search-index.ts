import { setImmediate as nextTurn } from 'node:timers/promises';
import { plainText, SEARCH_INPUTS, searchTextOf } from '../../domain/profile/search.ts';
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

  /** The rows whose text holds every word of the search, in order. */
  async rowsWith(search: string): Promise<number[]> {
    const words = plainText(search).split(/\s+/);
    const [longest = ''] = words.toSorted((a, b) => b.length - a.length);
    const rows: number[] = [];

    for (let from = 0; from < this.people.rowCount; from += PARTITION_ROWS) {
      for (const [row, text] of this.texts.containing(from, from + PARTITION_ROWS, longest)) {
        if (words.every((word) => text.includes(word))) rows.push(row);
      }
      await nextTurn();
    }
    return rows;
  }

  scrub(rows: readonly number[]): void {
    this.texts.scrub(rows);
  }
}
