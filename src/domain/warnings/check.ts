// The one check for what can reach nobody. It stays silent where it cannot be sure.
import type { Campaign } from '../campaign/campaign.ts';
import type { Command } from '../catalog/context.ts';
import { isLive } from '../catalog/entity.ts';
import { ancestorsOf, find, stagesOf } from '../catalog/lookup.ts';
import { badInput, conflict, notFound } from '../common/refusal.ts';
import { type Experience, isPublished } from '../experience/experience.ts';
import type { Stage } from '../stage/stage.ts';
import { checkCampaign } from './campaign-checks.ts';
import { conflictBetween } from './conflicts.ts';
import {
  type Check,
  endsBeforeDue,
  exceedsCap,
  hasEmptyTarget,
  hasEnded,
  hasNoAddress,
  hasNoCurrentMembers,
  hasNoPage,
  hasNothingToShow,
} from './experience-checks.ts';
import { checkStage } from './stage-checks.ts';
import {
  about,
  experiencesInCampaign,
  isRunning,
  type Outlook,
  type Warning,
  type WarningCode,
} from './warning.ts';

/** Its own, its stages', and those of its published experiences, each once. */
export function campaignWarnings(outlook: Outlook, campaign: Campaign): Warning[] {
  if (!isLive(campaign)) return [];
  const own = checkCampaign(outlook.catalog, campaign);
  if (own) return [about('campaign', campaign, own)];

  const published = experiencesInCampaign(outlook, campaign.id).filter(isPublished);
  return stagesOf(outlook.catalog, campaign.id).flatMap((stage) => {
    const blocked = stageWarning(outlook, stage);
    const members = published.filter(({ stageId }) => stageId === stage.id);
    return blocked ?? members.flatMap((each) => warningFor(outlook, each) ?? []);
  });
}

/** As if it were published: what keeps it from people, and whom it keeps from others. */
export function experienceWarnings(given: Outlook, experience: Experience): Warning[] {
  if (!isLive(experience) || experience.origin !== 'AUDIENCE') return [];
  const outlook = { ...given, publishing: experience };
  const own = warningFor(outlook, experience);
  if (own && !own.isPartial) return [own];

  const caused = runningBeside(outlook, experience).flatMap((other) => {
    const finding = conflictBetween(outlook, other, experience);
    const isItsCause = finding && warningFor(outlook, other)?.code === finding.code;
    return isItsCause ? about('experience', other, finding) : [];
  });
  return own ? [own, ...caused] : caused;
}

/** Does what a warning's remedy offers. `id` is the warning's subject. */
export function applyRemedy(facts: Outlook, id: string, code: WarningCode): Command {
  return (context) => {
    const { catalog, now } = context;
    const outlook = { ...facts, catalog, now };
    const [stage, experience] = [find(catalog, 'stages', id), find(catalog, 'experiences', id)];
    if (!stage && !experience) throw notFound('stage or experience', id, 'id');

    const warnings = [
      ...(experience ? experienceWarnings(outlook, experience) : []),
      ...(stage ? warningsAtPublish(outlook, stage) : []),
    ];
    const subjects = [stage?.id, experience?.id];
    const warning = warnings.find(
      (each) => each.code === code && subjects.includes(each.subject.id),
    );
    if (!warning) throw conflict('That warning no longer stands, so nothing was changed.', 'code');
    if (!warning.remedy.fix) throw badInput('code', warning.remedy.description);
    return warning.remedy.fix.command(context);
  };
}

/** A stage of drafts may have a warning only once one of them is to be published. */
function warningsAtPublish(outlook: Outlook, stage: Stage): Warning[] {
  const members = experiencesInCampaign(outlook, stage.campaignId);
  const publishing = members.find(({ stageId }) => stageId === stage.id);
  const warning = stageWarning(outlook, stage) ?? stageWarning({ ...outlook, publishing }, stage);
  return warning ? [warning] : [];
}

function stageWarning(outlook: Outlook, stage: Stage): Warning | undefined {
  const campaign = outlook.catalog.campaigns.get(stage.campaignId);
  if (!campaign) return undefined;
  const general = checkCampaign(outlook.catalog, campaign);
  if (general) return about('campaign', campaign, general);

  const own = checkStage(outlook, campaign, stage);
  return own && about('stage', stage, own);
}

/** The first reason, since the later ones often follow from it. */
function warningFor(outlook: Outlook, experience: Experience): Warning | undefined {
  const { stage } = ancestorsOf(outlook.catalog, experience);
  const inherited = stage && stageWarning(outlook, stage);
  if (inherited) return inherited;

  for (const check of CHECKS[experience.vehicle.mode]) {
    const finding = check(outlook, experience);
    if (finding) return about('experience', experience, finding);
  }
  return undefined;
}

function runningBeside(outlook: Outlook, experience: Experience): Experience[] {
  const { campaign } = ancestorsOf(outlook.catalog, experience);
  const members = campaign ? experiencesInCampaign(outlook, campaign.id) : [];
  return members.filter((each) => isRunning(outlook, each));
}

const losesToAnother: Check = (outlook, experience) => {
  for (const other of runningBeside(outlook, experience)) {
    const finding = conflictBetween(outlook, experience, other);
    if (finding) return finding;
  }
  return undefined;
};

const followsNothing: Check = (outlook, { name, afterId }) => {
  const awaited = outlook.catalog.experiences.get(afterId ?? '');
  if (!awaited || outlook.wasDelivered(awaited.id)) return undefined;

  const isOut = isPublished(awaited);
  const warning = isOut ? warningFor(outlook, awaited) : undefined;
  if (isOut && (!warning || warning.isPartial)) return undefined;
  return {
    code: 'FOLLOWS_NOTHING',
    message: `“${name}” waits for “${awaited.name}”, which ${isOut ? 'reaches nobody' : 'is not published'}.`,
    remedy: { description: `${isOut ? 'Mend' : 'Publish'} “${awaited.name}”.` },
  };
};

const CHECKS = {
  show: [hasEnded, hasEmptyTarget, hasNoPage, losesToAnother, hasNothingToShow],
  send: [
    hasEnded,
    hasEmptyTarget,
    endsBeforeDue,
    exceedsCap,
    followsNothing,
    hasNoCurrentMembers,
    losesToAnother,
    hasNoAddress,
  ],
  sync: [hasEnded, hasEmptyTarget, hasNoAddress],
};
