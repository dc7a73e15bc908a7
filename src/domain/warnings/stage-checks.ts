import type { Campaign } from '../campaign/campaign.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { ancestorsOf, stagesOf } from '../catalog/lookup.ts';
import { updateExperience } from '../experience/commands.ts';
import { type Experience, isPublished } from '../experience/experience.ts';
import { convertingOutcome, isShownByTag, mainOutcome } from '../experience/widget.ts';
import { memberOf } from '../segments/algebra.ts';
import { segmentId } from '../segments/ids.ts';
import type { Stage } from '../stage/stage.ts';
import { dripFrom, moveWithWeights } from './moves.ts';
import { audienceName, implies, inTargetOf, isImpossible, peopleOf } from './targets.ts';
import {
  experiencesInStage,
  type Finding,
  isRunning,
  type Outlook,
  type Remedy,
} from './warning.ts';

export function checkStage(outlook: Outlook, campaign: Campaign, stage: Stage) {
  return emptyStage(outlook.catalog, campaign, stage) ?? deadEnd(outlook, campaign, stage);
}

function emptyStage(catalog: Catalog, campaign: Campaign, stage: Stage): Finding | undefined {
  if (!isImpossible(catalog, inTargetOf(stage))) return undefined;
  return {
    code: 'EMPTY_TARGET',
    message: `Nobody can enter “${stage.name}”: ${whyEmpty(catalog, campaign, stage)}.`,
    remedy: { description: 'Change the stages’ audiences, or their order.' },
  };
}

function whyEmpty(catalog: Catalog, campaign: Campaign, stage: Stage): string {
  const people = peopleOf(stage.id);
  if (isImpossible(catalog, people)) {
    return `nobody in the campaign can be in ${audienceName(catalog, stage.audienceId)}`;
  }

  const stages = stagesOf(catalog, campaign.id);
  const index = stages.indexOf(stage);
  const isFunnel = campaign.progression === 'FUNNEL';
  const covers = (id: string | null) => id !== null && implies(catalog, people, memberOf(id));

  const done = stages.slice(isFunnel ? index : 0).find((each) => covers(each.conversionAudienceId));
  if (done) {
    const audience = audienceName(catalog, done.conversionAudienceId);
    return `its people are all in ${audience}, so they have already converted in “${done.name}”`;
  }

  const rivals = isFunnel ? [] : stages.slice(stage.audienceId === null ? 0 : index + 1);
  const taker = rivals.find((each) => covers(each.audienceId));
  return taker
    ? `“${taker.name}” takes all its people`
    : 'the audiences of the campaign’s stages leave nobody for it';
}

/** Step by step, a stage is entered only by converting in the one before. */
function deadEnd(outlook: Outlook, campaign: Campaign, stage: Stage): Finding | undefined {
  const stages = stagesOf(outlook.catalog, campaign.id);
  const previous = stages[stages.indexOf(stage) - 1];
  if (campaign.progression !== 'FUNNEL' || !previous) return undefined;
  const entrance = previous.conversionAudienceId;
  if (entrance && !isImpossible(outlook.catalog, memberOf(entrance), inTargetOf(stage))) {
    return undefined;
  }
  const own = experiencesInStage(outlook, stage.id);
  if (own.length === 0 || outlook.sizeOf(segmentId(stage.id, 'TARGET'))) return undefined;

  const earlier = experiencesInStage(outlook, previous.id);
  const isBeingDrafted = !own.some((each) => isRunning(outlook, each));
  const open = earlier.filter((each) => isBeingDrafted || isRunning(outlook, each));
  const message = `Nobody can reach “${stage.name}”`;

  if (!open.some((each) => mayConvert(outlook, campaign, each))) {
    if (entrance) return overshoot(outlook.catalog, campaign, stage, entrance);
    return {
      code: 'DEAD_END',
      message: `${message}: people get there by converting in “${previous.name}”, and nothing there converts them.`,
      remedy: joinDrip(outlook.catalog, stage, own) ?? openWay(outlook, campaign, previous),
    };
  }
  const blocked = checkStage(outlook, campaign, previous);
  return (
    blocked && {
      code: 'DEAD_END',
      message: `${message}, since nobody gets into “${previous.name}”.`,
      remedy: { description: `Mend “${previous.name}” first.` },
    }
  );
}

function overshoot(
  catalog: Catalog,
  { goalId }: Campaign,
  stage: Stage,
  entrance: string,
): Finding {
  const isGoal = goalId !== null && implies(catalog, memberOf(entrance), memberOf(goalId));
  const fate = isGoal ? 'has reached the campaign’s goal' : 'is past this stage, or outside it';
  return {
    code: 'DEAD_END',
    message: `Nobody can reach “${stage.name}”: people get there by joining ${audienceName(catalog, entrance)}, and whoever does ${fate}.`,
    remedy: {
      description: 'Give each step an audience of its own to convert by, short of the goal.',
    },
  };
}

function mayConvert(outlook: Outlook, { goalId }: Campaign, experience: Experience): boolean {
  // With no audience to convert by, only a program can have reported that conversion.
  const { stage } = ancestorsOf(outlook.catalog, experience);
  const isByOutcome = goalId === null && !stage?.conversionAudienceId;
  if (isByOutcome && outlook.hasConverted(experience.id)) return true;
  if (experience.vehicle.mode !== 'show') return false;
  // The code that shows it may report conversions of its own.
  if (!isShownByTag(experience)) return true;

  const outcome = mainOutcome(experience);
  return outcome !== undefined && outcome === convertingOutcome(outlook.catalog, experience);
}

function joinDrip(catalog: Catalog, stage: Stage, own: readonly Experience[]): Remedy | undefined {
  for (const step of own) {
    const awaited = catalog.experiences.get(step.afterId ?? '');
    const home = awaited && ancestorsOf(catalog, awaited).stage;
    if (home?.campaignId !== stage.campaignId || home.position >= stage.position) continue;

    return {
      description: `The steps of a drip belong in one stage, where “${step.name}” still waits for “${awaited?.name}”.`,
      fix: {
        label: `Move “${step.name}” to “${home.name}”`,
        command: moveWithWeights(dripFrom(catalog, step), home.id),
      },
    };
  }
  return undefined;
}

function openWay(outlook: Outlook, campaign: Campaign, previous: Stage): Remedy {
  const experiences = experiencesInStage(outlook, previous.id);
  const idle = experiences.find((each) => mayConvert(outlook, campaign, each));
  if (idle) {
    const step = isPublished(idle) ? 'Change the dates of' : 'Publish';
    return { description: `${step} “${idle.name}”.` };
  }

  const byAudience = `“${previous.name}” an audience that people convert by joining`;
  const widget = experiences.find((each) => mainOutcome(each) !== undefined);
  const convertOn = widget && mainOutcome(widget);
  if (!widget || !convertOn) return { description: `Give ${byAudience}.` };

  const act = convertOn === 'click' ? 'a click' : 'a sent form';
  return {
    description: `Let ${act} on “${widget.name}” convert, or give ${byAudience}.`,
    fix: {
      label: `Let ${act} convert`,
      command: updateExperience(widget.id, { vehicle: { detailOverride: { convertOn } } }),
    },
  };
}
