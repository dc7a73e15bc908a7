import type { Catalog } from '../../domain/catalog/catalog.ts';
import type { Loss } from '../../domain/decision/choose.ts';
import { HOLDOUT, type ObstacleCode, obstacleTo } from '../../domain/decision/eligibility.ts';
import { reasonForLoss, reasonsForWin } from '../../domain/decision/reasons.ts';
import { type Candidate, publishedCandidates } from '../../domain/experience/candidates.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { Caller } from '../access/permissions.ts';
import type { CollectDeps } from '../collection/collect.ts';
import type { ProductReads } from '../products/recommendations.ts';
import type { Uses } from '../services.ts';
import type { RankingDeps } from './among.ts';
import { decideAmong, type Question, situationOf } from './among.ts';
import { checkDecideInput, type DecideInput, showable, withContent } from './decide.ts';
import { targetGrounds, withGrounds } from './grounds.ts';
import { Visitor } from './visitors.ts';

type Deps = CollectDeps & RankingDeps & Uses<'publicUrl'> & ProductReads;

export type VerdictCode =
  | ObstacleCode
  | 'WON'
  | 'OUTRANKED'
  | 'OTHER_STAGE'
  | 'UNLIKELY'
  | 'DELIVERED_BY_BATON'
  | 'UNKNOWN_PERSON';

interface Finding {
  readonly code: VerdictCode;
  readonly eligible: boolean;
  readonly reasons: readonly string[];
}

export interface Verdict extends Finding {
  readonly catalog: Catalog;
  readonly experience: Experience;
}

const LOSS_CODES = {
  beaten: 'OUTRANKED',
  otherStage: 'OTHER_STAGE',
  unlikely: 'UNLIKELY',
} as const;

/** What `decide` would do with each published experience, and why. It records nothing. */
export async function explain(app: Deps, caller: Caller, input: DecideInput): Promise<Verdict[]> {
  app.authorize(caller, 'seePeople');
  checkDecideInput(input);

  const { identity, ...request } = input;
  const question = { ...request, trigger: 'decide' } as const;
  const verdicts = (findingFor: (candidate: Candidate) => Finding) =>
    publishedCandidates(app.catalog).map((candidate) => ({
      catalog: app.catalog,
      experience: candidate.experience,
      ...findingFor(candidate),
    }));

  const found = await new Visitor(app, caller, identity).see((person) => {
    const shown = findingsOfDecide(app, caller, person, question);
    return verdicts((each) => shown.get(each) ?? findingOutsideDecide(app, person, each, question));
  });
  const reasons = [`There is no profile with this ${identity.key}.`];
  return found ?? verdicts(() => ({ code: 'UNKNOWN_PERSON', eligible: false, reasons }));
}

function findingsOfDecide(app: Deps, caller: Caller, person: Person, question: Question) {
  return withContent(app, caller, person, question, (asked, render) => {
    const findings = new Map<Candidate, Finding>();
    const onLoss = (candidate: Candidate, loss: Loss) =>
      findings.set(candidate, findingOf(person, candidate, loss));
    const ruling = decideAmong(app, person, showable(app.catalog), { ...asked, onLoss });

    for (const { candidate } of ruling.withheld) {
      onLoss(candidate, { kind: 'ruledOut', obstacle: HOLDOUT });
    }
    for (const { candidate, delivery } of ruling.served) {
      render({ candidate });
      const reasons = reasonsForWin(app.catalog, withGrounds(delivery, person.plan, person.now));
      findings.set(candidate, { code: 'WON', eligible: true, reasons });
    }
    return findings;
  });
}

/** A message or a sync is checked in the same way, but does not compete in `decide`. */
function findingOutsideDecide(
  app: Deps,
  person: Person,
  candidate: Candidate,
  request: Question,
): Finding {
  const obstacle = obstacleTo(candidate, situationOf(app, person, request));
  if (obstacle) return findingOf(person, candidate, { kind: 'ruledOut', obstacle });

  const verb = candidate.experience.vehicle.mode === 'send' ? 'sends' : 'syncs';
  const reason = `The person is eligible. Baton ${verb} it itself, so decide does not return it.`;
  const reasons = [reason, ...targetGrounds(person, candidate.experience.id)];
  return { code: 'DELIVERED_BY_BATON', eligible: true, reasons };
}

function findingOf(person: Person, candidate: Candidate, loss: Loss): Finding {
  const reasons = [reasonForLoss(candidate, loss)];
  if (loss.kind !== 'ruledOut') return { code: LOSS_CODES[loss.kind], eligible: true, reasons };

  const { code } = loss.obstacle;
  if (code === 'NOT_IN_TARGET') reasons.push(...targetGrounds(person, candidate.experience.id));
  return { code, eligible: false, reasons };
}
