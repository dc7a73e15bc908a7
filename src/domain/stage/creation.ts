import { optionalAudienceId } from '../audience/reference.ts';
import { after, type Command, inSequence, nested } from '../catalog/context.ts';
import type { ConfigEvent } from '../catalog/events.ts';
import { boundedList, validDescription } from '../catalog/input.ts';
import { get, stagesOf } from '../catalog/lookup.ts';
import { newNaming } from '../catalog/naming.ts';
import { nextPosition } from '../catalog/ordering.ts';
import { badInput, limitExceeded, within } from '../common/refusal.ts';
import { createExperience } from '../experience/commands.ts';
import { afterIdOf } from '../experience/content.ts';
import type { ExperienceInput } from '../experience/input.ts';
import type { StageInput } from './input.ts';

// Each stage's target names every other stage, so their size grows with the square of this.
const STAGES_MAX = 100;
const NESTED_EXPERIENCES_MAX = 1_000;

interface NestedExperience {
  /** Where it is in the whole input. */
  readonly path: string;
  readonly stageId: string;
  readonly input: ExperienceInput;
}

/** Adds a stage, with its experiences, after the campaign's others. */
export function createStage(campaign: string, input: StageInput): Command {
  return (context) => {
    const id = context.newId();
    return inSequence([
      addStage(id, campaign, input),
      addExperiences(nestedIn(id, input, 'experiences')),
    ])(context);
  };
}

/** The stages of a campaign's input. */
export function createStages(campaign: string, inputs: readonly StageInput[]): Command {
  return (context) => {
    const stages = inputs.map((input, index) => ({
      id: context.newId(),
      path: `stages.${index}`,
      input,
    }));
    const experiences = stages.flatMap(({ id, path, input }) =>
      nestedIn(id, input, `${path}.experiences`),
    );

    return inSequence([
      ...stages.map(({ id, path, input }) => nested(path, addStage(id, campaign, input))),
      addExperiences(experiences),
    ])(context);
  };
}

function addStage(id: string, campaign: string, input: StageInput): Command {
  return ({ catalog }) => {
    const campaignId = get(catalog, 'campaigns', campaign, 'campaign').id;
    const siblings = stagesOf(catalog, campaignId);
    if (siblings.length >= STAGES_MAX) {
      throw limitExceeded('stages', `A campaign can have at most ${STAGES_MAX} stages.`);
    }

    const data = {
      ...newNaming(catalog, 'stages', input),
      description: validDescription(input.description),
      campaignId,
      position: nextPosition(siblings),
      audienceId: optionalAudienceId(catalog, 'audience', input.audience),
      conversionAudienceId: optionalAudienceId(
        catalog,
        'conversionAudience',
        input.conversionAudience,
      ),
    };
    return [{ type: 'StageCreated', subject: id, data }];
  };
}

function nestedIn(stageId: string, stage: StageInput, path: string): NestedExperience[] {
  return (stage.experiences ?? []).map((input, index) => ({
    path: `${path}.${index}`,
    stageId,
    input,
  }));
}

/** Creates them all before it reads any `after`, which may name a later one by its slug. */
function addExperiences(experiences: readonly NestedExperience[]): Command {
  return (context) => {
    boundedList('experiences', experiences, NESTED_EXPERIENCES_MAX);
    const events = inSequence(experiences.map(addWithoutAfter))(context);
    const { catalog } = after(context, events);

    return events.map((event, index): ConfigEvent => {
      const source = experiences[index];
      if (!source || event.type !== 'ExperienceCreated') return event;

      const afterId = within(source.path, () => afterIdOf(catalog, source.input.after));
      return { ...event, data: { ...event.data, afterId } };
    });
  };
}

function addWithoutAfter({ path, stageId, input }: NestedExperience): Command {
  if (input.stage != null) {
    throw badInput(`${path}.stage`, 'An experience inside a stage cannot name another stage.');
  }
  return nested(path, createExperience({ ...input, stage: stageId, after: null }));
}
