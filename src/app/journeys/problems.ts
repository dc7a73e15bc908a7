import { Refusal } from '../../domain/common/refusal.ts';
import { checkPoolsExist, poolsNamedBy } from '../../domain/coupon/usage.ts';
import { checkHasConnection } from '../../domain/experience/invariants.ts';
import { error, type Problem, problemsOf, warning } from '../../domain/journey/problems.ts';
import { labelOf, type SendStep, stepsOfKind } from '../../domain/journey/step.ts';
import type { Caller } from '../access/permissions.ts';
import { shortagesOf } from '../coupons/pools.ts';
import { type CheckDeps, checksOf } from '../mail/checks.ts';
import { ofJourney } from '../mail/occasion.ts';
import { checkIsSendable } from '../messages/sendable.ts';
import type { Reads } from '../services.ts';
import { messageAt, type Tryout, tryoutOf } from './draft.ts';

type Deps = CheckDeps & Reads<'coupons'>;

/** Errors first. Whether a message can be sent is its provider's business, and so is checked here. */
export async function problemsOfDraft(app: Deps, caller: Caller, id: string): Promise<Problem[]> {
  const draft = app.read(caller).journeys.get(id);
  if (!draft || draft.deletedAt !== null) return [];
  const tryout = tryoutOf(app, caller, draft);

  const problems: Problem[] = [];
  for (const step of stepsOfKind(draft.steps, 'send')) {
    const unsendable = whyUnsendable(app, caller, tryout, step);
    problems.push(...(unsendable ? [unsendable] : await doubtsAbout(app, caller, tryout, step)));
  }
  problems.push(...problemsOf(draft, app.contextFor(caller)));
  return problems.sort((a, b) => a.severity.localeCompare(b.severity));
}

function whyUnsendable(app: Deps, caller: Caller, tryout: Tryout, step: SendStep) {
  const experience = { ...messageAt(tryout, step.id), name: labelOf(step) };
  try {
    checkHasConnection(app.contextFor(caller), experience);
    checkPoolsExist(app.catalog, experience);
    checkIsSendable(tryout.catalog, experience);
    return undefined;
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    const isNamed = refusal.message.includes(`"${experience.name}"`);
    const prefix = isNamed ? '' : `"${experience.name}" cannot be sent. `;
    return error('MESSAGE', prefix + refusal.message, step);
  }
}

async function doubtsAbout(app: Deps, caller: Caller, { version }: Tryout, step: SendStep) {
  const about = (message: string) => `"${labelOf(step)}": ${message}`;
  const checks = await checksOf(app, caller, ofJourney(step.vehicle, !step.transactional, version));
  const emptyPools = shortagesOf(app, poolsNamedBy(app.catalog, [step]), 1);
  return [
    ...checks
      .filter(({ severity }) => severity !== 'NOTE')
      .map(({ severity, message }) =>
        (severity === 'ERROR' ? error : warning)('MAIL_CHECK', about(message), step),
      ),
    ...emptyPools.map(({ message }) => warning('NO_COUPON', about(message), step)),
  ];
}
