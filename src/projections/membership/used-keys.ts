import type { Catalog } from '../../domain/catalog/catalog.ts';
import { entriesIn } from '../../domain/profile/cells.ts';
import { CONVERTED, DELIVERED } from '../../domain/profile/deliveries.ts';
import type { ReadDatabase } from '../database.ts';
import type { ProfileChange } from '../profiles/people.ts';

const NAME = 'usedKeys';
const LEDGERS = [DELIVERED, CONVERTED];

/**
 * The experiences that anyone may have got, and the stages in which anyone may have converted. For
 * any other, the set of those people is known to be empty without a look at the profiles.
 */
export class UsedKeys {
  private readonly keys: Set<string>;

  constructor(database: ReadDatabase, { experiences, stages }: Catalog) {
    const saved = database.load<string[]>(NAME);
    this.keys = new Set(saved ?? [...experiences.keys(), ...stages.keys()]);

    let savedSize = saved?.length;
    database.beforeCommit(() => {
      if (savedSize !== this.keys.size) database.save(NAME, [...this.keys]);
      savedSize = this.keys.size;
    });
  }

  has(key: string): boolean {
    return this.keys.has(key);
  }

  note({ profile, inputs }: ProfileChange): void {
    for (const ledger of LEDGERS) {
      if (inputs && !inputs.has(ledger)) continue;
      for (const key of entriesIn(profile.facts.get(ledger)).keys()) this.keys.add(key);
    }
  }
}
