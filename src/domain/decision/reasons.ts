import type { Catalog } from '../catalog/catalog.ts';
import { type Candidate, compareCandidates } from '../experience/candidates.ts';
import type { Loss } from './choose.ts';
import type { Delivery } from './events.ts';

function percent(rate: number): string {
  return `${Number((rate * 100).toPrecision(3))}%`;
}

/** Why a candidate did not win. */
export function reasonForLoss(candidate: Candidate, loss: Loss): string {
  if (loss.kind === 'ruledOut') return loss.obstacle.reason;
  if (loss.kind === 'unlikely') {
    const { aggression } = candidate.experience.vehicle;
    return (
      `Its sampled rate for this person, ${percent(loss.rate)}, is below the ` +
      `${percent(loss.floor)} that an aggression of ${aggression} asks for.`
    );
  }

  const winner = loss.by.candidate;
  const name = `"${winner.experience.name}"`;
  if (loss.kind === 'otherStage') {
    return `${name} won for the stage "${winner.stage?.name}", and a decision uses one stage of a campaign.`;
  }
  if (compareCandidates(winner, candidate) !== 0) {
    return `It lost to ${name}, ${advantageOf(winner, candidate)}.`;
  }
  const [theirs, own] = [loss.by.rate ?? 0, loss.rate ?? 0].map(percent);
  return `It lost the draw among equals to ${name}: a sampled rate of ${own} against ${theirs}.`;
}

function advantageOf(winner: Candidate, loser: Candidate): string {
  if (!loser.campaign) return 'because campaigns come before experiences outside them';

  const sameStage = winner.stage === loser.stage;
  const level =
    winner.campaign !== loser.campaign ? 'campaign' : sameStage ? 'experience' : 'stage';
  const [theirs, own] = [winner.priority[level], loser.priority[level]];
  if (theirs !== own) return `whose ${level} weight is ${theirs} against ${own}`;
  return `whose ${level} has the same weight and ${level === 'stage' ? 'comes first' : 'is older'}`;
}

/** Why an experience won, from what was recorded with the decision. */
export function reasonsForWin(
  catalog: Catalog,
  { why, cohort, stageId, experienceId }: Delivery,
): string[] {
  if (!why)
    return ["The person was in its target segment, all of whom belong on the provider's list."];
  // A run comes to its message by its steps, and not by a choice among experiences.
  if (catalog.experiences.get(experienceId)?.origin === 'JOURNEY') return [...why.grounds];

  const { campaign, stage, experience } = why.priority;
  const weights = `campaign ${campaign}, stage ${stage}, experience ${experience}`;
  const rank = stageId ? `Its weights: ${weights}.` : 'It is in no campaign.';
  const reasons = [
    why.trigger === 'claim'
      ? `It was eligible when the page claimed it. ${rank}`
      : `It is the best that was eligible and still unpicked. ${rank}`,
  ];

  const [own, ...rivals] = why.draws ?? [];
  if (own) {
    const others = rivals.map(
      ({ experienceId, rate }) =>
        `${percent(rate)} for "${catalog.experiences.get(experienceId)?.name}"`,
    );
    const against = others.length > 0 ? `, against ${others.join(', ')}` : '';
    reasons.push(`Its sampled rate for ${cohort} was ${percent(own.rate)}${against}.`);
  }
  return [...reasons, ...why.grounds];
}
