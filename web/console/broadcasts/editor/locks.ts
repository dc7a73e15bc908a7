import { type Broadcast, hasBegun, isSeries, isStoppable } from '../broadcast.ts';

/** What the server would refuse to change. Content is never locked. */
export interface Locks {
  /** Why the audience, the test and the schedule cannot change. */
  readonly plan?: string;
  /** A series that has begun stays one, with as many variants. */
  readonly shape: boolean;
  /** Once it has been started, another provider has to be of this channel. */
  readonly channel?: string;
}

export function locksOf(broadcast?: Broadcast): Locks {
  if (!broadcast || broadcast.status === 'DRAFT') return { shape: false };
  const all = { shape: true, channel: broadcast.experiences[0]?.vehicle.channel };

  if (!isStoppable(broadcast)) {
    return { ...all, plan: 'It is over. Duplicate it to send it again, or in another way.' };
  }
  if (hasBegun(broadcast) && !isSeries(broadcast)) {
    const plan =
      'It has begun, so only its content can change. That reaches whoever has not had it yet.';
    return { ...all, plan };
  }
  if (broadcast.status !== 'PAUSED') {
    const plan = 'Its content can change at any time. Pause it to change who gets it, or when.';
    return { ...all, plan };
  }
  return { ...all, shape: hasBegun(broadcast) };
}
