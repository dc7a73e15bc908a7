import { memoized } from '../catalog/memo.ts';
import { type Candidate, compareCandidates } from '../experience/candidates.ts';
import { wasWithheld } from '../profile/deliveries.ts';
import {
  capObstacle,
  isOutsideStage,
  type Obstacle,
  obstacleTo,
  type Situation,
} from './eligibility.ts';
import { beliefFrom, type Evidence, rateOf, type Tally } from './learning.ts';

export interface Learning {
  evidenceOf(candidate: Candidate): Evidence;
  sampleRate(belief: Tally): number;
}

/** A candidate that nothing but a holdout stands in the way of. */
export interface Contender {
  readonly candidate: Candidate;
  readonly holdout?: Obstacle;
  /** Its sampled rate, if it had equals or an aggression below 1. */
  readonly rate?: number;
  /** The least rate that its aggression accepts. */
  readonly floor?: number;
}

/** With `holdout`, it would have won and is withheld. */
export interface Winner extends Contender {
  /** The contenders of its tier, itself included, best first. */
  readonly equals: readonly Contender[];
}

export type Loss =
  | { readonly kind: 'ruledOut'; readonly obstacle: Obstacle }
  | { readonly kind: 'unlikely'; readonly rate: number; readonly floor: number }
  | { readonly kind: 'otherStage' | 'beaten'; readonly by: Winner; readonly rate?: number };

export interface Contest {
  readonly situation: Situation;
  readonly limit: number;
  /** Without it nothing is drawn: equals keep their order, and aggression does not apply. */
  readonly learning?: Learning;
  /** The winners are only offered. Each claim checks the caps, so they use up none here. */
  readonly isTentative?: boolean;
  /** Hears of every candidate that does not win. Without it, the search ends at the limit. */
  onLoss?(candidate: Candidate, loss: Loss): void;
}

/**
 * The best of the candidates, which come best first. It draws on one stage of each campaign. What
 * a holdout withholds is among the winners, once a stage, and takes no place from the others.
 */
export function choose(candidates: readonly Candidate[], contest: Contest): Winner[] {
  const { situation, limit, learning, onLoss } = contest;
  const winners: Winner[] = [];
  let placesLeft = limit;

  for (const group of groupsOfEquals(candidates)) {
    // Most stages are not the person's, and then their experiences need no look.
    if (!onLoss && isOutsideStage(group[0], situation)) continue;

    const tier = contendersAmong(group, contest);
    const equals = learning && placesLeft > 0 ? ranked(tier, learning) : tier;

    for (const contender of equals) {
      const loss = lossOf(contender, winners, placesLeft) ?? cappedBy(winners, contender, contest);
      if (loss) {
        onLoss?.(contender.candidate, loss);
        continue;
      }
      winners.push({ equals, ...contender });
      if (!contender.holdout) placesLeft -= 1;
    }
    if (placesLeft === 0 && !onLoss) break;
  }
  return winners;
}

/** Each group has one stage, or none, and one priority. */
const groupsOfEquals = memoized((candidates: readonly Candidate[]) => {
  const groups: [Candidate, ...Candidate[]][] = [];
  for (const candidate of candidates) {
    const last = groups.at(-1);
    if (last && compareCandidates(last[0], candidate) === 0) last.push(candidate);
    else groups.push([candidate]);
  }
  return groups;
});

function contendersAmong(group: readonly Candidate[], { situation, onLoss }: Contest): Contender[] {
  const contenders: Contender[] = [];
  for (const candidate of group) {
    const obstacle = obstacleTo(candidate, situation);
    if (!obstacle || isFirstHoldout(candidate, obstacle, situation)) {
      contenders.push({ candidate, holdout: obstacle });
    } else onLoss?.(candidate, { kind: 'ruledOut', obstacle });
  }
  return contenders;
}

function isFirstHoldout({ stage }: Candidate, { code }: Obstacle, { person }: Situation): boolean {
  return code === 'HOLDOUT' && stage !== undefined && !wasWithheld(person.facts, stage.id);
}

/** Thompson sampling: each is as likely to come first as it is to be the best. */
function ranked(tier: readonly Contender[], learning: Learning): Contender[] {
  const drawn = tier.map((contender) => {
    const { candidate, holdout } = contender;
    const { aggression } = candidate.experience.vehicle;
    if (tier.length === 1 && aggression === 1) return contender;

    const evidence = learning.evidenceOf(candidate);
    const floor = (1 - aggression) * rateOf(evidence.overall);
    return { candidate, holdout, rate: learning.sampleRate(beliefFrom(evidence)), floor };
  });
  return drawn.sort((a, b) => (b.rate ?? 0) - (a.rate ?? 0));
}

function lossOf(
  { candidate, holdout, rate, floor = 0 }: Contender,
  winners: readonly Winner[],
  placesLeft: number,
): Loss | undefined {
  const isUnlikely = rate !== undefined && rate < floor;
  const sibling = winners.find((winner) => winner.candidate.campaign === candidate.campaign);
  if (holdout) {
    const wouldWin = placesLeft > 0 && !isUnlikely && !sibling;
    return wouldWin ? undefined : { kind: 'ruledOut', obstacle: holdout };
  }

  const last = winners.at(-1);
  if (isUnlikely) return { kind: 'unlikely', rate, floor };
  if (sibling && sibling.candidate.stage !== candidate.stage) {
    return { kind: 'otherStage', by: sibling };
  }
  return last && placesLeft === 0 ? { kind: 'beaten', by: last, rate } : undefined;
}

/** One decision with several winners must not pass a cap that they share. */
function cappedBy(
  winners: readonly Winner[],
  { candidate }: Contender,
  { situation, isTentative }: Contest,
): Loss | undefined {
  if (isTentative || winners.length === 0) return undefined;
  const served = winners.flatMap((winner) => (winner.holdout ? [] : [winner.candidate]));
  const obstacle = capObstacle(candidate, situation, served);
  return obstacle && { kind: 'ruledOut', obstacle };
}
