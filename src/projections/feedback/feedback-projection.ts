import type { JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';
import { Table } from '../table.ts';

export interface Bookmark {
  readonly cursor: JsonObject;
  readonly pulledAt: Instant;
  /** When it last brought something new, or else when it was first pulled. */
  readonly newsAt: Instant;
}

/** How far each source of a provider's feedback has been read. */
export class FeedbackProjection implements Projection {
  private readonly bookmarks: Table<string, Bookmark>;

  constructor(database: ReadDatabase) {
    this.bookmarks = new Table(database, { name: 'feedback_bookmarks', keyType: 'TEXT' });
  }

  get(sourceId: string): Bookmark | undefined {
    return this.bookmarks.get(sourceId);
  }

  apply(event: StoredEvent): void {
    if (!isEvent(event, 'FeedbackPulled')) return;

    const { subject, at } = event.metadata;
    const newsAt = event.data.count > 0 ? at : (this.get(subject)?.newsAt ?? at);
    this.bookmarks.set(subject, { cursor: event.data.cursor, pulledAt: at, newsAt });
  }
}
