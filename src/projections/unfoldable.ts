import { Refusal } from '../domain/common/refusal.ts';
import type { Position, StoredEvent } from '../store/event-store.ts';

/** A read model has thrown at an event. Anyone may see the message, so it holds none of the event's data. */
export class Unfoldable extends Refusal {
  private constructor(
    message: string,
    override readonly cause: unknown,
    /** Set if the event is only known to be among those up to here. */
    readonly suspectsUntil?: Position,
  ) {
    super(message, { code: 'UNAVAILABLE' });
  }

  /** `taker` is the model through which the event reached the one that threw. */
  static at({ type, position }: StoredEvent, model: string, cause: unknown, taker = model) {
    const message =
      `The read model "${model}" cannot fold the event ${type} at position ${position}. ` +
      `To go on without it: baton skip-event ${position} --model ${taker} --reason "…"`;
    return new Unfoldable(message, cause);
  }

  static upTo({ position }: StoredEvent, model: string, cause: unknown) {
    const message =
      `The read model "${model}" cannot fold one of the events up to position ${position}. ` +
      'The server takes them one at a time when it opens again, and names it.';
    return new Unfoldable(message, cause, position);
  }
}

/** A store or a file that fails, and an event of a newer release, have remedies of their own. */
export function isFaultOfFolding(error: unknown): boolean {
  return !(error instanceof Refusal && ['UNAVAILABLE', 'CONFLICT'].includes(error.facts.code));
}
