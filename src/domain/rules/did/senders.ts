import type { Did, EventPick, Sender } from '../rule.ts';

/** What each kind of sender is called in an input, and in capitals in FilterQL. */
export const SENDER_NOUNS = {
  experiences: 'experience',
  broadcasts: 'broadcast',
  journeys: 'journey',
} as const satisfies Record<Sender['kind'], string>;

export const SENDER_KINDS = Object.keys(SENDER_NOUNS) as Sender['kind'][];

export const MESSAGE_EVENTS: readonly string[] = ['delivered', 'open', 'click'];
export const RUN = 'run';
export const OPEN_RUN = 'open-run';

export function picksOf({ match, followedBy, notFollowedBy }: Did): EventPick[] {
  return [match, followedBy, notFollowedBy].filter((pick) => pick !== undefined);
}
