import { isEvent } from '../../domain/log/events.ts';
import { suppressionsIn } from '../../domain/suppression/suppression.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';
import { Table, withPrefix } from '../table.ts';

/** The keyed hashes under which each erasure left an opt-out from mail, or a bounce. */
export class ErasedOptOutProjection implements Projection {
  private readonly keys: Table<string, string[]>;

  constructor(database: ReadDatabase) {
    this.keys = new Table(database, { name: 'erased_opt_outs', keyType: 'TEXT' });
  }

  apply(event: StoredEvent): void {
    if (!isEvent(event, 'ProfileErased')) return;
    const { keys, optOuts } = event.data;
    const closed = keys.filter((key) => suppressionsIn(optOuts[key] ?? {}).length > 0);
    if (closed.length > 0) this.keys.set(event.metadata.subject, closed);
  }

  byErasure(): string[][] {
    return this.keys.range(...withPrefix('')).map(([, keys]) => keys);
  }
}
