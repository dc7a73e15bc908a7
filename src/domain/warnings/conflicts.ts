// How one running experience of a campaign keeps people from another.
import { updateCampaign } from '../campaign/commands.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { after, type Command, createdId, inSequence } from '../catalog/context.ts';
import { ancestorsOf, experiencesOf, stagesOf } from '../catalog/lookup.ts';
import { sameJson } from '../common/json.ts';
import type { Experience } from '../experience/experience.ts';
import { moveExperience } from '../experience/lifecycle.ts';
import { convertingOutcome, formFieldsOf, hasConsentBox } from '../experience/widget.ts';
import { weightsOf } from '../prioritization/weights.ts';
import { allOf, compare, exists, memberOf } from '../segments/algebra.ts';
import { createStage } from '../stage/creation.ts';
import type { Stage } from '../stage/stage.ts';
import { isSending } from '../trigger/opening.ts';
import { variantsOf } from '../trigger/variants.ts';
import { dripFrom, moveWithWeights } from './moves.ts';
import { audienceName, implies, inTargetOf, isImpossible, peopleOf } from './targets.ts';
import type { Finding, Outlook, Remedy } from './warning.ts';

export function conflictBetween(outlook: Outlook, loser: Experience, cause: Experience) {
  if (loser.id === cause.id) return undefined;
  return signUpsLeave(outlook, loser, cause) ?? outranked(outlook, loser, cause);
}

/** A mail that has gone out is taken to be for those whom it does reach. */
function signUpsLeave(outlook: Outlook, mail: Experience, form: Experience): Finding | undefined {
  const { catalog } = outlook;
  const { channel, mode } = mail.vehicle;
  const isForNewcomers = mode === 'send' && mail.recipients !== 'CURRENT' && mail.afterId === null;
  if (channel !== 'email' || !isForNewcomers || outlook.wasDelivered(mail.id)) return undefined;

  const { campaign, stage } = ancestorsOf(catalog, form);
  if (!campaign || !stage || !signUpConverts(catalog, form, stage)) return undefined;
  const isFunnel = campaign.progression === 'FUNNEL';
  if (isFunnel && mail.stageId !== stage.id) return undefined;
  // Then no stage of the campaign could hold the mail.
  if (isImpossible(catalog, peopleOf(campaign.id), exists('email'))) return undefined;

  return {
    code: 'SIGN_UPS_LEAVE',
    message:
      `Nobody who signs up through “${form.name}” gets “${mail.name}”: signing up converts them, ` +
      `and they leave the ${isFunnel ? 'stage' : 'campaign'} before it is sent.`,
    remedy: mailInNextStage(outlook, mail, stage, isFunnel),
    isPartial: !isImpossible(catalog, inTargetOf(mail), exists('email')),
  };
}

function signUpConverts(catalog: Catalog, form: Experience, { conversionAudienceId }: Stage) {
  if (!formFieldsOf(form)?.includes('email')) return false;
  if (convertingOutcome(catalog, form) === 'submit') return true;

  const lead = allOf(
    exists('email'),
    ...(hasConsentBox(form) ? [compare('consent.email', 'EQUALS', true)] : []),
  );
  return conversionAudienceId !== null && implies(catalog, lead, memberOf(conversionAudienceId));
}

function mailInNextStage(outlook: Outlook, mail: Experience, stage: Stage, isFunnel: boolean) {
  const { catalog } = outlook;
  const stages = stagesOf(catalog, stage.campaignId);
  const next = stages[stages.indexOf(stage) + 1];
  const stepByStep = updateCampaign(stage.campaignId, { progression: 'FUNNEL' });
  const offer = (label: string, change: string, ...commands: Command[]): Remedy => ({
    description: `${change} It can then go to each person who has converted in “${stage.name}”, also before now.`,
    fix: { label, command: inSequence(commands) },
  });

  const drip = dripFrom(catalog, mail);

  // All who are in the audience would enter the next step at once, whether or not they signed up.
  const entrance = stage.conversionAudienceId;
  const opened = isFunnel || !next ? drip : [...drip, ...experiencesOf(catalog, next.id)];
  const live = opened.find(isSending);
  if (live && entrance !== null && outlook.sizeOf(entrance) !== 0) {
    return {
      description:
        `It belongs in the step after the form’s. Unpublish “${live.name}” first, ` +
        `or it would go to everyone who is in ${audienceName(catalog, entrance)} already.`,
    };
  }

  if (!isFunnel && stages.length === 2 && next?.id === mail.stageId) {
    return offer('Make it step by step', 'Make the campaign go step by step.', stepByStep);
  }
  // Another progression would change who is in the other stages.
  if (!isFunnel && stages.length > 1) {
    return {
      description:
        'Make the campaign go step by step, with the mail in the stage after the form’s.',
    };
  }

  if (next)
    return offer(
      `Move “${mail.name}” to “${next.name}”`,
      'Move the mail to the next stage.',
      moveWithWeights(drip, next.id),
    );

  const change = 'Move the mail to a new stage after the form’s, in a step-by-step campaign.';
  return offer('Send it after the sign-up', change, stepByStep, (context) => {
    const made = createStage(stage.campaignId, { name: 'Signed up' })(context);
    return [...made, ...moveWithWeights(drip, createdId(made))(after(context, made))];
  });
}

function outranked(outlook: Outlook, loser: Experience, rival: Experience): Finding | undefined {
  const { catalog } = outlook;
  const { mode, channel } = loser.vehicle;
  if (mode === 'sync' || rival.vehicle.mode !== mode || rival.vehicle.channel !== channel) {
    return undefined;
  }
  const finding = (mode === 'show' ? inBetterStage : usesUpCap)(outlook, loser, rival);
  const isAlwaysThere =
    finding &&
    rival.vehicle.aggression === 1 &&
    (rival.startDate ?? 0) <= Math.max(outlook.now, loser.startDate ?? 0) &&
    (rival.endDate ?? Infinity) >= (loser.endDate ?? Infinity) &&
    implies(catalog, inTargetOf(loser), inTargetOf(rival));
  return isAlwaysThere ? finding : undefined;
}

/** A decision draws on one stage of a campaign. The server does not know that a widget rests. */
function inBetterStage({ catalog }: Outlook, loser: Experience, rival: Experience) {
  const { campaign, stage } = ancestorsOf(catalog, rival);
  // Nobody is in two steps of a funnel at once.
  if (campaign?.progression === 'FUNNEL') return undefined;
  const isOnItsPages = rival.pages.length === 0 || sameJson(rival.pages, loser.pages);
  if (!stage || stage.id === loser.stageId || rival.cap || !isOnItsPages) return undefined;
  if (!goesBefore(catalog, rival, loser)) return undefined;

  return {
    code: 'OUTRANKED',
    message: `“${loser.name}” never gets a turn: its people all qualify for “${rival.name}”, whose stage goes first.`,
    remedy: {
      description: `Give “${rival.name}” a frequency cap, give the stages audiences of their own, or put both in one stage.`,
      fix: {
        label: `Move “${loser.name}” to “${stage.name}”`,
        command: moveExperience(loser.id, stage.id),
      },
    },
  } satisfies Finding;
}

function usesUpCap({ catalog }: Outlook, loser: Experience, rival: Experience) {
  const cap = ancestorsOf(catalog, loser).campaign?.cap;
  const isAtOnce = rival.recipients === 'BOTH' && rival.waitMinutes === 0 && !rival.afterId;
  if (cap?.count !== 1 || cap.hours !== null || !isAtOnce) return undefined;
  if (variantsOf(catalog, loser).includes(rival.id)) return undefined;
  if (loser.waitMinutes === 0 && !goesBefore(catalog, rival, loser)) return undefined;

  return {
    code: 'OUTRANKED',
    message: `“${loser.name}” never gets a turn: “${rival.name}” goes first, and uses up the campaign’s cap of 1.`,
    remedy: { description: 'Raise the cap in the campaign’s settings.' },
  } satisfies Finding;
}

/** The order of `publishedCandidates`, for two of one campaign that need not be published. */
function goesBefore(catalog: Catalog, a: Experience, b: Experience): boolean {
  const { campaign, stage } = ancestorsOf(catalog, a);
  const other = ancestorsOf(catalog, b).stage;
  if (!campaign || !stage || !other) return false;

  const weights = weightsOf(catalog, stage === other ? stage : campaign);
  const [first, second] = stage === other ? [a, b] : [stage, other];
  const lead = (weights.get(first.id) ?? 0) - (weights.get(second.id) ?? 0);
  return lead > 0 || (lead === 0 && stage.position < other.position);
}
