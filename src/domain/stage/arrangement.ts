// Commands that give a campaign or a stage exactly the children in a list, in its order.
import { after, type Command, createdId, inSequence, nested } from '../catalog/context.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { experiencesOf, get, stagesOf } from '../catalog/lookup.ts';
import { badInput } from '../common/refusal.ts';
import { detachExperience, moveExperience, reorderExperiences } from '../experience/lifecycle.ts';
import { deleteStage, reorderStages } from './commands.ts';

export interface Child {
  /** Of one that exists. Without it, the command creates the child in its parent. */
  readonly id?: string | null;
  readonly command: Command;
}

/** Those that are left out become unpublished orphans, unless another stage is to take them. */
export function arrangeExperiences(
  stageId: string,
  children: readonly Child[],
  wantedElsewhere: ReadonlySet<string>,
): Command {
  const take = (id: string) => moveExperience(id, stageId);

  return arrange('experiences', children, take, (ids) => (context) => {
    const left = experiencesOf(context.catalog, stageId)
      .map(({ id }) => id)
      .filter((id) => !ids.includes(id));
    const moving = left.filter((id) => wantedElsewhere.has(id));
    const detachings = left.filter((id) => !wantedElsewhere.has(id)).map(detachExperience);
    return inSequence([...detachings, reorderExperiences(stageId, [...ids, ...moving])])(context);
  });
}

/** A stage cannot be without its campaign, so those that are left out are deleted. */
export function arrangeStages(campaignId: string, children: readonly Child[]): Command {
  const take = (id: string) => keepStageIn(id, campaignId);

  return arrange('stages', children, take, (ids) => (context) => {
    const left = stagesOf(context.catalog, campaignId).filter(({ id }) => !ids.includes(id));
    const deletions = left.map(({ id }) => deleteStage(id));
    return inSequence([...deletions, reorderStages(campaignId, ids)])(context);
  });
}

export function keepStageIn(stage: string, campaign: string): Command {
  return ({ catalog }) => {
    const { name, campaignId } = get(catalog, 'stages', stage);
    if (campaignId === get(catalog, 'campaigns', campaign, 'campaign').id) return [];
    throw badInput('campaign', `The stage "${name}" cannot move to another campaign.`);
  };
}

export function listedTwice(path: string, idOrSlug: string) {
  return badInput(`${path}.id`, `"${idOrSlug}" is listed twice.`);
}

function arrange(
  kind: 'experiences' | 'stages',
  children: readonly Child[],
  take: (id: string) => Command,
  finish: (ids: string[]) => Command,
): Command {
  return (start) => {
    const events: ConfigEvent[] = [];
    const ids: string[] = [];
    let context = start;

    for (const [index, { id: given, command }] of children.entries()) {
      const path = `${kind}.${index}`;
      const id = given == null ? undefined : get(context.catalog, kind, given, `${path}.id`).id;
      if (id && ids.includes(id)) throw listedTwice(path, `${given}`);

      const made = nested(path, id ? inSequence([take(id), command]) : command)(context);
      ids.push(id ?? createdId(made));
      events.push(...made);
      context = after(context, made);
    }
    return [...events, ...finish(ids)(context)];
  };
}
