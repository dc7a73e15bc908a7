import type { Position, StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';

/**
 * Erased people's events that are still to be deleted, though no erasure names them: most come from
 * a write that raced one. Every node finds them by reading the log, so a crash loses none.
 */
export class Leftovers {
  private readonly byStream: Map<string, readonly Position[]>;

  constructor(private readonly database: ReadDatabase) {
    this.byStream = new Map(database.load('leftovers') ?? []);
    database.beforeCommit(() => database.save('leftovers', [...this.byStream]));
  }

  streams(): string[] {
    return [...this.byStream.keys()];
  }

  has(stream: string): boolean {
    return this.byStream.has(stream);
  }

  in(stream: string): readonly Position[] {
    return this.byStream.get(stream) ?? [];
  }

  add({ stream, position }: StoredEvent): void {
    this.byStream.set(stream, [...this.in(stream), position]);
  }

  forget(deleted: ReadonlySet<Position>): void {
    for (const [stream, positions] of this.byStream) {
      const rest = positions.filter((position) => !deleted.has(position));
      if (rest.length > 0) this.byStream.set(stream, rest);
      else this.byStream.delete(stream);
    }
    this.database.commitRequests.emit();
  }
}
