// One request to a group, as the commands that it stands for. They are appended as one change.
import {
  createCampaign,
  deleteCampaign,
  updateCampaign,
} from '../../../domain/campaign/commands.ts';
import type { Catalog } from '../../../domain/catalog/catalog.ts';
import {
  after,
  type Command,
  createdId,
  inSequence,
  nested,
} from '../../../domain/catalog/context.ts';
import { required } from '../../../domain/catalog/input.ts';
import { experiencesOf, find, get, stagesOf } from '../../../domain/catalog/lookup.ts';
import { badInput } from '../../../domain/common/refusal.ts';
import { createExperience, updateExperience } from '../../../domain/experience/commands.ts';
import { deleteExperience } from '../../../domain/experience/lifecycle.ts';
import { setPriority } from '../../../domain/prioritization/commands.ts';
import { childrenOf, findGroup } from '../../../domain/prioritization/weights.ts';
import {
  arrangeExperiences,
  arrangeStages,
  keepStageIn,
  listedTwice,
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
    const create = newStage(required('campaign', sent.parent_group_id), sent);
    return followedBy(create, (id) => setWaits(id, sent.experiences));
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
    if (isStage(group)) {
      const commands = [changeStage(group.id, sent), setWaits(group.id, sent.experiences)];
      return inSequence(commands)(context);
    }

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

/** The ids of the experiences that exist and that the request lists, in any stage. */
type Listed = ReadonlySet<string>;

function newStage(campaign: string, sent: SentGroup, listed: Listed = new Set()): Command {
  return (context) => {
    const { name, ...rest } = stagePatch(sent);
    const create = createStage(campaign, { ...rest, name: required('name', name) });
    return withChildren(create, (id) => setExperiences(id, sent.experiences ?? [], listed))(
      context,
    );
  };
}

function changeStage(idOrSlug: string, sent: SentGroup, listed: Listed = new Set()): Command {
  return (context) => {
    const { id } = get(context.catalog, 'stages', idOrSlug);
    return inSequence([
      sent.parent_group_id ? keepStageIn(id, sent.parent_group_id) : NOTHING,
      updateStage(id, stagePatch(sent)),
      sent.experiences ? setExperiences(id, sent.experiences, listed) : NOTHING,
    ])(context);
  };
}

function setStages(campaignId: string, stages: readonly SentGroup[]): Command {
  const arrange: Command = (context) => {
    const listed = listedIn(context.catalog, stages);
    const children = stages.map((sent) => ({
      id: sent.id,
      command: sent.id ? changeStage(sent.id, sent, listed) : newStage(campaignId, sent, listed),
    }));
    return arrangeStages(campaignId, children)(context);
  };

  const link: Command = (context) =>
    inSequence(
      stagesOf(context.catalog, campaignId).map(({ id }, index) =>
        nested(`stages.${index}`, setWaits(id, stages[index]?.experiences)),
      ),
    )(context);

  return inSequence([arrange, link]);
}

function listedIn(catalog: Catalog, stages: readonly SentGroup[]): Listed {
  const listed = new Set<string>();

  for (const [stage, { experiences }] of stages.entries()) {
    for (const [index, sent] of (experiences ?? []).entries()) {
      const id = sent.id && find(catalog, 'experiences', sent.id)?.id;
      if (!id) continue;
      if (listed.has(id)) throw listedTwice(`stages.${stage}.experiences.${index}`, `${sent.id}`);
      listed.add(id);
    }
  }
  return listed;
}

function setExperiences(
  stage: string,
  experiences: readonly SentExperience[],
  listed: Listed,
): Command {
  // Built as it runs, so that a refusal names its place in the list.
  const commandFor =
    ({ after_id: _after, ...sent }: SentExperience): Command =>
    (context) =>
      sent.id
        ? updateExperience(sent.id, experiencePatch(sent))(context)
        : createExperience({ ...experienceInput(sent), stage })(context);

  const children = experiences.map((sent) => ({ id: sent.id, command: commandFor(sent) }));
  return arrangeExperiences(stage, children, listed);
}

/** It runs once all the experiences are in place, because one may wait for a later one. */
function setWaits(stageId: string, sent: SentGroup['experiences']): Command {
  return (context) =>
    inSequence(
      experiencesOf(context.catalog, stageId).flatMap(({ id }, index) => {
        const awaited = sent?.[index]?.after_id;
        if (awaited === undefined) return [];
        return nested(`experiences.${index}`, updateExperience(id, { after: awaited }));
      }),
    )(context);
}

/** A group that is made with children gets a prioritization in which they are equal. */
function withChildren(create: Command, fill: (id: string) => Command): Command {
  return followedBy(create, (id) => {
    const weigh: Command = (filled) => {
      const children = childrenOf(filled.catalog, findGroup(filled.catalog, id) ?? null);
      const entries = children.map((child) => ({ id: child.id, weight: 0 }));
      return entries.length > 0 ? setPriority(id, entries)(filled) : [];
    };
    return inSequence([fill(id), weigh]);
  });
}

function followedBy(create: Command, next: (createdId: string) => Command): Command {
  return (context) => {
    const made = create(context);
    return [...made, ...next(createdId(made))(after(context, made))];
  };
}
