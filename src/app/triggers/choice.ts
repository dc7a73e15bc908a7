// Of the messages that audience entries have made due on one channel, a decision picks the best.
import type { Loss } from '../../domain/decision/choose.ts';
import { HOLDOUT } from '../../domain/decision/eligibility.ts';
import { reasonForLoss } from '../../domain/decision/reasons.ts';
import { type Candidate, publishedCandidates } from '../../domain/experience/candidates.ts';
import type { LogFact } from '../../domain/log/events.ts';
import type { Skip } from '../../domain/message/events.ts';
import { isWaiting, type Send } from '../../domain/message/send.ts';
import { variantsOf } from '../../domain/trigger/variants.ts';
import type { RankingDeps } from '../decisions/among.ts';
import { decideAmong } from '../decisions/among.ts';
import type { Choice, Situation } from '../outbox/origin.ts';
import { skipped } from '../outbox/record.ts';

export function chooseAmongEntries(
  app: RankingDeps,
  { person, catalog, browser, sends }: Situation,
  due: Send,
  rivals: readonly Send[],
): Choice {
  const sendOf = ({ experience }: Candidate) =>
    [due, ...rivals].find(({ experienceId }) => experienceId === experience.id);
  const skips = new Map<Send, Skip>();
  const skip = (candidate: Candidate, why: Skip) => {
    const send = sendOf(candidate);
    if (send && !skips.has(send)) skips.set(send, why);
  };

  // One that is merely beaten stays due, and is in the next decision.
  const onLoss = (candidate: Candidate, loss: Loss) => {
    if (loss.kind === 'ruledOut') skip(candidate, loss.obstacle);
    if (loss.kind !== 'unlikely') return;
    skip(candidate, { code: 'UNLIKELY', reason: reasonForLoss(candidate, loss) });
  };
  const candidates = publishedCandidates(catalog).filter(sendOf);
  const question = { trigger: 'send', browser, onLoss } as const;
  const { served, withheld } = decideAmong(app, person, candidates, question);
  for (const { candidate } of withheld) skip(candidate, HOLDOUT);

  const facts: LogFact[] = [
    ...withheld.map(({ fact }) => fact),
    ...[...skips].map(([send, why]) => skipped(app, person, send, why)),
  ];
  const [best] = served;
  const send = best && sendOf(best.candidate);
  if (!send) return { facts };

  const { experience } = best.candidate;
  const variants = variantsOf(catalog, experience).filter((id) => id !== experience.id);
  const reason = `The person gets its variant "${experience.name}".`;
  const factsIfClaimed = sends
    .filter((other) => isWaiting(other) && !skips.has(other))
    .filter(({ experienceId }) => variants.includes(experienceId))
    .map((other) => skipped(app, person, other, { code: 'OTHER_VARIANT', reason }));
  return { winner: { send, delivery: best.delivery }, facts, factsIfClaimed };
}
