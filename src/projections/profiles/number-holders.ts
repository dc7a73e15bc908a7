import { agreedNumberOf, markStop, NUMBER_CELLS, STOP } from '../../domain/channel/sms/numbers.ts';
import type { Stops } from '../../domain/channel/sms/stops.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { ReadDatabase } from '../database.ts';
import { Table, withPrefix } from '../table.ts';
import type { People } from './people.ts';

/**
 * Carries a number's STOP to the profiles that have said yes and use that number. The STOP is in
 * none of their streams, so it is marked again whenever their numbers change or are refolded.
 */
export class NumberHolders {
  private readonly keysByRow: Table<number, string>;
  /** By the number's keyed hash, then the row. */
  private readonly rowsByKey: Table<string, number>;

  constructor(
    database: ReadDatabase,
    private readonly people: People,
    private readonly stops: Stops,
  ) {
    this.keysByRow = new Table(database, { name: 'number_keys', keyType: 'INTEGER' });
    this.rowsByKey = new Table(database, { name: 'number_holders', keyType: 'TEXT' });
  }

  stopChanged(key: string): void {
    for (const [, row] of this.rowsByKey.range(...withPrefix(`${key} `))) {
      const profile = this.people.profile(row);
      if (profile) this.people.inputsChanged(profile, [STOP]);
    }
  }

  /** Call it before the changes are taken, so that they include the marks. */
  settle(): void {
    for (const { profile, inputs, isRemoved } of this.people.pendingChanges()) {
      if (isRemoved) this.index(profile.row, undefined);
      else if (!inputs || NUMBER_CELLS.some((cell) => inputs.has(cell))) this.update(profile);
    }
  }

  private update(profile: Profile): void {
    const number = agreedNumberOf(profile.facts);
    this.index(profile.row, number && this.stops.keyOf(number));
    if (markStop(profile.facts, this.stops)) this.people.inputsChanged(profile, [STOP]);
  }

  private index(row: number, key: string | undefined): void {
    const before = this.keysByRow.peek(row);
    if (before === key) return;

    if (before !== undefined) this.rowsByKey.delete(`${before} ${row}`);
    if (key === undefined) this.keysByRow.delete(row);
    else {
      this.keysByRow.set(row, key);
      this.rowsByKey.set(`${key} ${row}`, row);
    }
  }
}
