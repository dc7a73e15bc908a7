import { hash } from 'node:crypto';
import type { Delivery } from '../decision/events.ts';
import {
  type Cell,
  type Cells,
  earliest,
  entriesIn,
  latestIn,
  ledger,
  type Recorder,
  type Stamp,
} from './cells.ts';
import type { Profile } from './profile.ts';

/**
 * A ledger by campaign id of what placed the person at its first decision on them: their holdout
 * point, or the profile id that gave it. A merge changes the id, and must not change the arm.
 */
export const FIRST_DRAWS = 'firstDraws';

export function recordDraw(
  decision: Delivery,
  profileId: string,
  stamp: Stamp,
  record: Recorder,
): void {
  const { campaignId, holdoutPoint: point } = decision;
  if (campaignId) record(FIRST_DRAWS, ledger(campaignId, earliest(point ?? profileId, stamp)));
}

/** Whether these draws, which are the latest in the log, would change nothing. */
export function hasEarlierDraws(facts: Cells, draws: Cell): boolean {
  const held = entriesIn(facts.get(FIRST_DRAWS));
  return [...entriesIn(draws)].every(([id, { at }]) => (held.get(id)?.at ?? Infinity) <= at);
}

/** A stable point in [0, 100) for each person and campaign. */
export function holdoutPoint({ id, facts }: Profile, campaignId: string): number {
  const draw = latestIn(entriesIn(facts.get(FIRST_DRAWS)).get(campaignId)) ?? id;
  if (typeof draw === 'number') return draw;

  const digest = hash('sha256', `${campaignId}:${draw}`);
  return (Number.parseInt(digest.slice(0, 8), 16) / 2 ** 32) * 100;
}
