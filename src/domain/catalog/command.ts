import { closeApprovals } from '../approval/policy.ts';
import { checkAudienceGraph } from '../audience/graph.ts';
import { versionBroadcasts } from '../broadcast/policy.ts';
import { checkConfirmationMail } from '../consent/confirmation-mail.ts';
import { checkCoupons } from '../coupon/usage.ts';
import {
  checkFormsAsk,
  checkPublishedExperiences,
  checkWaitChains,
} from '../experience/invariants.ts';
import { checkOnDemandExperiences } from '../experience/on-demand.ts';
import { checkListsAreOwn } from '../export/own-list.ts';
import { reconcileExports } from '../export/policy.ts';
import { reconcilePriorities } from '../prioritization/policy.ts';
import { reconcileSegments } from '../segments/policy.ts';
import { checkTopics } from '../topic/invariants.ts';
import { checkMakesNoLateVariant } from '../trigger/variant-choice.ts';
import { after, type Command, type Context, type Invariant, type Policy } from './context.ts';
import type { ConfigEvent } from './events.ts';
import { checkNothingDangles } from './references.ts';

export { type Command, type Context, inSequence, type ProviderTraits } from './context.ts';

const POLICIES: readonly Policy[] = [
  reconcileSegments,
  reconcilePriorities,
  reconcileExports,
  versionBroadcasts,
  closeApprovals,
];

const INVARIANTS: readonly Invariant[] = [
  checkNothingDangles,
  checkAudienceGraph,
  checkOnDemandExperiences,
  checkWaitChains,
  checkPublishedExperiences,
  checkFormsAsk,
  checkListsAreOwn,
  checkCoupons,
  checkTopics,
  checkConfirmationMail,
  checkMakesNoLateVariant,
];

/** Everything that a command brings about, to be appended as one. */
export function runCommand(command: Command, context: Context): ConfigEvent[] {
  const events = command(context);
  if (events.length === 0) return [];

  let outcome = after(context, events);
  for (const policy of POLICIES) {
    const consequences = policy(outcome, events);
    events.push(...consequences);
    outcome = after(outcome, consequences);
  }

  for (const check of INVARIANTS) check(outcome, context.catalog);
  return events;
}
