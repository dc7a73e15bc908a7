import type { Candidate } from '../experience/candidates.ts';
import { obstacleTo, type Situation } from './eligibility.ts';

/** The best eligible candidates, which come best first. It draws on one stage of each campaign. */
export function choose(
  candidates: readonly Candidate[],
  situation: Situation,
  limit: number,
): Candidate[] {
  const chosen: Candidate[] = [];

  for (const candidate of candidates) {
    if (chosen.length === limit) break;
    const isOtherStage = chosen.some(
      ({ campaign, stage }) => campaign === candidate.campaign && stage !== candidate.stage,
    );
    if (!isOtherStage && obstacleTo(candidate, situation) === undefined) chosen.push(candidate);
  }
  return chosen;
}
