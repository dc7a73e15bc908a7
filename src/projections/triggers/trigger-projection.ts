import { profileById } from '../../domain/identity/graph.ts';
import { isEvent } from '../../domain/log/events.ts';
import { CONFIG_STREAM, deliveryOwner } from '../../domain/log/streams.ts';
import { hasEnded, type Send } from '../../domain/message/send.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { Projection } from '../projection.ts';
import { ReviewList } from './review-list.ts';
import { TargetHistory } from './target-history.ts';
import { type Sources, WatchedTargets } from './watched-targets.ts';

/** When each target opened, and who may have become due for a message by entering one. */
export class TriggerProjection implements Projection {
  readonly history = new TargetHistory();
  readonly reviews: ReviewList;
  readonly targets: WatchedTargets;

  constructor(
    database: ReadDatabase,
    private readonly sources: Sources,
  ) {
    this.reviews = new ReviewList(database, 'sendReviews');
    const { history, reviews } = this;
    this.targets = new WatchedTargets(database, { ...sources, history, reviews });

    for (const event of sources.catalog.events) history.apply(event);
    sources.messages.steps.add(({ before, send, row }) => {
      if (this.mayHaveHeldUp(before, send)) reviews.add(row);
    });
  }

  apply(event: StoredEvent): void {
    if (event.stream === CONFIG_STREAM) this.history.apply(event);
    if (!isEvent(event, 'ExperienceDelivered') || !this.isFollowed(event.metadata.subject)) return;

    const profile = profileById(this.sources.profiles.people, deliveryOwner(event.stream) ?? '');
    if (profile) this.reviews.add(profile.row);
  }

  close(): void {
    this.reviews.close();
  }

  /** What follows it, or an entry made while it was on its way, may have waited for this step. */
  private mayHaveHeldUp(before: Send, send: Send): boolean {
    if (send.origin !== 'AUDIENCE') return false;
    const wasAnswered = before.status === 'SENDING' && send.status !== 'SENDING';
    return wasAnswered || (hasEnded(send) && this.isFollowed(send.experienceId));
  }

  private isFollowed(experienceId: string): boolean {
    const { experiences } = this.sources.catalog.current;
    return [...this.history.openings.keys()].some(
      (id) => experiences.get(id)?.afterId === experienceId,
    );
  }
}
