import { Refusal } from '../../domain/common/refusal.ts';
import { checkPoolsExist } from '../../domain/coupon/usage.ts';
import { checkHasConnection } from '../../domain/experience/invariants.ts';
import { error, type Problem, problemsOf } from '../../domain/journey/problems.ts';
import { labelOf, stepsOfKind } from '../../domain/journey/step.ts';
import type { Caller } from '../access/permissions.ts';
import { type CheckDeps, checksOf } from '../mail/checks.ts';
import { ofJourney } from '../mail/occasion.ts';
import { checkIsSendable } from '../messages/sendable.ts';

import { messageAt, tryoutOf } from './draft.ts';

/** Errors first. Whether a message can be sent is its provider's business, and so is checked here. */
export async function problemsOfDraft(
  app: CheckDeps,
  caller: Caller,
  id: string,
): Promise<Problem[]> {
  const draft = app.read(caller).journeys.get(id);
  if (!draft || draft.deletedAt !== null) return [];
  const tryout = tryoutOf(app, caller, draft);
  const context = app.contextFor(caller);

  const unsendable = stepsOfKind(draft.steps, 'send').flatMap((step) => {
    const experience = { ...messageAt(tryout, step.id), name: labelOf(step) };
    try {
      checkHasConnection(context, experience);
      checkPoolsExist(app.catalog, experience);
      checkIsSendable(tryout.catalog, experience);
      return [];
    } catch (refusal) {
      if (!(refusal instanceof Refusal)) throw refusal;
      const isNamed = refusal.message.includes(`"${experience.name}"`);
      const prefix = isNamed ? '' : `"${experience.name}" cannot be sent. `;
      return error('MESSAGE', prefix + refusal.message, step);
    }
  });

  const ofMails: Problem[] = [];
  for (const step of stepsOfKind(draft.steps, 'send')) {
    if (unsendable.some(({ stepId }) => stepId === step.id)) continue;
    const checks = await checksOf(app, caller, ofJourney(step.vehicle, !step.transactional, draft));
    for (const { severity, message } of checks) {
      if (severity === 'NOTE') continue;
      ofMails.push({
        severity,
        code: 'MAIL_CHECK',
        stepId: step.id,
        message: `"${labelOf(step)}": ${message}`,
      });
    }
  }

  const problems = [...unsendable, ...ofMails, ...problemsOf(draft, context)];
  return problems.sort((a, b) => a.severity.localeCompare(b.severity));
}
