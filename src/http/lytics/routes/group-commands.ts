// One request to a group, as the commands that it stands for. They are appended as one change.
import {
  createCampaign,
  deleteCampaign,
  updateCampaign,
} from '../../../domain/campaign/commands.ts';
import { after, type Command, createdId, inSequence } from '../../../domain/catalog/context.ts';
import { required } from '../../../domain/catalog/input.ts';
import { experiencesOf, get, stagesOf } from '../../../domain/catalog/lookup.ts';
import { badInput } from '../../../domain/common/refusal.ts';
import { createExperience, updateExperience } from '../../../domain/experience/commands.ts';
import { deleteExperience } from '../../../domain/experience/lifecycle.ts';
import { setPriority } from '../../../domain/prioritization/commands.ts';
import { childrenOf, findGroup } from '../../../domain/prioritization/weights.ts';
import {
  arrangeExperiences,
  arrangeStages,
  keepStageIn,
} from '../../../domain/stage/arrangement.ts';
import { deleteStage, updateStage } from '../../../domain/stage/commands.ts';
import { createStage } from '../../../domain/stage/creation.ts';
import { experienceInput, experiencePatch, type SentExperience } from '../shapes/experience.ts';
import {
  campaignPatch,
  getGroup,
  isStage,
  type SentGroup,
  stagePatch,
  stagesIn,
} from '../shapes/group.ts';

const NOTHING: Command = () => [];

export function createGroup(sent: SentGroup): Command {
  if (required('class', sent.class) === 'stage') {
    return newStage(required('campaign', sent.parent_group_id), sent);
  }

  const { name, audience, ...rest } = campaignPatch(sent);
  const input = { ...rest, name: required('name', name), audience: required('audience', audience) };
  return withChildren(createCampaign(input), (id) => setStages(id, stagesIn(sent)));
}

export function updateGroup(id: string, sent: SentGroup): Command {
  return (context) => {
    const group = getGroup(context.catalog, id);
    if (sent.class && (sent.class === 'stage') !== isStage(group)) {
      throw badInput('class', `"${group.name}" cannot become a ${sent.class}.`);
    }
    if (isStage(group)) return changeStage(group.id, sent)(context);

    const patch = campaignPatch(sent);
    if (sent.experiences?.length) {
      throw badInput('experiences', "A campaign's experiences are set on its stages.");
    }
    const stages = sent.child_groups ? setStages(group.id, sent.child_groups) : NOTHING;
    return inSequence([updateCampaign(group.id, patch), stages])(context);
  };
}

export function deleteGroup(id: string, withExperiences: boolean): Command {
  return (context) => {
    const { catalog } = context;
    const group = getGroup(catalog, id);
    const stages = isStage(group) ? [group] : stagesOf(catalog, group.id);
    const experiences = withExperiences
      ? stages.flatMap(({ id }) => experiencesOf(catalog, id))
      : [];

    return inSequence([
      ...experiences.map(({ id }) => deleteExperience(id)),
      isStage(group) ? deleteStage(group.id) : deleteCampaign(group.id),
    ])(context);
  };
}

function newStage(campaign: string, sent: SentGroup): Command {
  return (context) => {
    const { name, ...rest } = stagePatch(sent);
    const create = createStage(campaign, { ...rest, name: required('name', name) });
    return withChildren(create, (id) => setExperiences(id, sent.experiences ?? []))(context);
  };
}

function changeStage(idOrSlug: string, sent: SentGroup): Command {
  return (context) => {
    const { id } = get(context.catalog, 'stages', idOrSlug);
    return inSequence([
      sent.parent_group_id ? keepStageIn(id, sent.parent_group_id) : NOTHING,
      updateStage(id, stagePatch(sent)),
      sent.experiences ? setExperiences(id, sent.experiences) : NOTHING,
    ])(context);
  };
}

function setStages(campaignId: string, stages: readonly SentGroup[]): Command {
  return arrangeStages(
    campaignId,
    stages.map((sent) => ({
      id: sent.id,
      command: sent.id ? changeStage(sent.id, sent) : newStage(campaignId, sent),
    })),
  );
}

function setExperiences(stage: string, experiences: readonly SentExperience[]): Command {
  // Built as it runs, so that a refusal names its place in the list.
  const commandFor =
    (sent: SentExperience): Command =>
    (context) =>
      sent.id
        ? updateExperience(sent.id, experiencePatch(sent))(context)
        : createExperience({ ...experienceInput(sent), stage })(context);

  return arrangeExperiences(
    stage,
    experiences.map((sent) => ({ id: sent.id, command: commandFor(sent) })),
  );
}

/** A group that is made with children gets a prioritization in which they are equal. */
function withChildren(create: Command, fill: (id: string) => Command): Command {
  return (context) => {
    const made = create(context);
    const id = createdId(made);

    const weigh: Command = (filled) => {
      const children = childrenOf(filled.catalog, findGroup(filled.catalog, id) ?? null);
      const entries = children.map((child) => ({ id: child.id, weight: 0 }));
      return entries.length > 0 ? setPriority(id, entries)(filled) : [];
    };
    return [...made, ...inSequence([fill(id), weigh])(after(context, made))];
  };
}
