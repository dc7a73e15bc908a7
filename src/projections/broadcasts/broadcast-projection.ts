import {
  evolveOccurrence,
  type Occurrence,
  type OccurrenceEvent,
} from '../../domain/broadcast/occurrence.ts';
import { LEFT_OUT } from '../../domain/log/skip-events.ts';
import { isBroadcastStream } from '../../domain/log/streams.ts';
import { NO_STREAM, type StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';

const ENDED_KEPT = 200;

interface Series {
  readonly revision: number;
  /** Oldest first: those that have not ended, and the latest that have. */
  readonly occurrences: readonly Occurrence[];
}

/** Each broadcast's occurrences. */
export class BroadcastProjection implements Projection {
  private readonly series: Table<string, Series>;

  constructor(database: ReadDatabase) {
    this.series = new Table(database, { name: 'broadcasts', keyType: 'TEXT' });
  }

  of(broadcastId: string): Series {
    return this.series.get(broadcastId) ?? { revision: NO_STREAM, occurrences: [] };
  }

  lastStarted(broadcastId: string): Occurrence | undefined {
    return this.of(broadcastId).occurrences.findLast(({ started }) => started);
  }

  apply({ stream, revision, position, type, data, metadata }: StoredEvent): void {
    if (!isBroadcastStream(stream)) return;
    const { subject: broadcastId, at } = metadata;
    const event = { type, data } as OccurrenceEvent;
    const { scheduledAt } = event.data;

    const { occurrences } = this.of(broadcastId);
    if (type === LEFT_OUT) {
      this.series.set(broadcastId, { revision, occurrences });
      return;
    }
    const before = occurrences.find((each) => each.scheduledAt === scheduledAt);
    const after = evolveOccurrence(before ?? { broadcastId, scheduledAt }, event, { at, position });
    const all = before
      ? occurrences.with(occurrences.indexOf(before), after)
      : [...occurrences, after];

    const kept = all.filter(({ endedAt }, index) => !endedAt || index >= all.length - ENDED_KEPT);
    this.series.set(broadcastId, { revision, occurrences: kept });
  }
}
