import type { Instant } from '../../domain/common/time.ts';
import type { ModelName } from '../../projections/read-models.ts';

/** Asks for a round at once, or at a time. The earliest request counts. */
export type Wake = (at?: Instant) => void;

/** Does what is due. Returns the time at which more will be due even if nothing else happens. */
export type Round = () => Promise<Instant | undefined>;

/**
 * Background work that every node does, woken by the log, by memberships or by a timer. A wake only
 * says when to look: what is due follows from the read models, so a round may find nothing, and the
 * first one after a start makes up for whatever was missed. A round that throws is tried again.
 */
export interface Reactor<Deps> {
  readonly name: string;
  /** It is opened once none of these read models is catching up. Without the list, none at all. */
  readonly needs?: readonly ModelName[];
  /** Subscribes `wake` to whatever can make work due. */
  open(app: Deps, wake: Wake): Round;
}
