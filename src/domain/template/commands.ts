import { type CampaignPatch, createCampaign } from '../campaign/commands.ts';
import type { CampaignInput } from '../campaign/input.ts';
import { runCommand } from '../catalog/command.ts';
import { after, type Command, type Context, createdId, nested } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import {
  expectVersion,
  type Patch,
  patched,
  updateEvents,
  validDescription,
  withPatch,
} from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { changedNaming, newNaming } from '../catalog/naming.ts';
import { badInput, within } from '../common/refusal.ts';
import { createExperience, type ExperiencePatch } from '../experience/commands.ts';
import type { ExperienceInput } from '../experience/input.ts';
import { patchedVehicle, vehicleAsInput } from '../experience/vehicle-input.ts';
import { campaignBlueprint, experienceBlueprint, withFreeSlugs } from './blueprint.ts';
import type { Blueprint } from './template.ts';
import { setWeightsWithin, weightsWithin } from './weights.ts';

/** One of these says what a template holds. */
type Source = Patch<{
  experience: ExperienceInput;
  campaign: CampaignInput;
  fromExperience: string;
  fromCampaign: string;
}>;

export interface TemplateInput extends NamingInput, Source {
  readonly description?: string | null;
}

export interface ExperienceOverrides extends ExperiencePatch {
  readonly stage?: string | null;
}

export function createTemplate(input: TemplateInput): Command {
  return (context) => {
    const naming = newNaming(context.catalog, 'templates', input);
    const blueprint = blueprintFrom(input, context);
    if (!blueprint) throw notOneSource();

    const data = { ...naming, description: validDescription(input.description), blueprint };
    return [{ type: 'TemplateCreated', subject: context.newId(), data }];
  };
}

export function updateTemplate(
  id: string,
  input: Patch<TemplateInput>,
  expectedVersion?: number | null,
): Command {
  return (context) => {
    const template = get(context.catalog, 'templates', id);
    expectVersion(template, expectedVersion);

    return updateEvents('TemplateUpdated', template, {
      ...changedNaming(context.catalog, 'templates', template, input),
      description: patched(template.description, input.description, validDescription),
      blueprint: blueprintFrom(input, context) ?? template.blueprint,
    });
  };
}

export function deleteTemplate(id: string): Command {
  return ({ catalog }) => [
    { type: 'TemplateDeleted', subject: get(catalog, 'templates', id).id, data: {} },
  ];
}

export function createExperienceFromTemplate(id: string, overrides: ExperienceOverrides): Command {
  return (context) => {
    const { name, blueprint } = get(context.catalog, 'templates', id, 'template');
    if (blueprint.kind !== 'EXPERIENCE') throw badInput('template', `"${name}" holds a campaign.`);

    const { input } = blueprint;
    const { vehicle: patch, ...others } = overrides;
    const vehicle = within('vehicle', () => patchedVehicle(input.vehicle, patch ?? {}, context));

    return createExperience({
      ...withPatch(input, others),
      name: overrides.name ?? input.name,
      vehicle: vehicleAsInput(vehicle),
    })(context);
  };
}

export function createCampaignFromTemplate(id: string, overrides: CampaignPatch): Command {
  return (context) => {
    const { name, blueprint } = get(context.catalog, 'templates', id, 'template');
    if (blueprint.kind !== 'CAMPAIGN') throw badInput('template', `"${name}" holds an experience.`);

    const input = withFreeSlugs(context.catalog, blueprint.input);
    const events = createCampaign({
      ...withPatch(input, overrides),
      name: overrides.name ?? input.name,
      audience: overrides.audience ?? input.audience,
    })(context);

    const ranking = setWeightsWithin(createdId(events), blueprint.weights ?? []);
    return [...events, ...ranking(after(context, events))];
  };
}

/** An input is checked by trying it out, and the template is taken from what it would make. */
function blueprintFrom(source: Source, context: Context): Blueprint | undefined {
  const { experience, campaign, fromExperience, fromCampaign } = source;
  const given = [experience, campaign, fromExperience, fromCampaign].filter((each) => each != null);
  if (given.length > 1) throw notOneSource();

  if (experience) {
    const command = createExperience({ ...experience, slug: null });
    const events = runCommand(nested('experience', command), context);
    return blueprintFrom({ fromExperience: createdId(events) }, after(context, events));
  }
  if (campaign) {
    const command = createCampaign({ ...withFreeSlugs(context.catalog, campaign), slug: null });
    const events = runCommand(nested('campaign', command), context);
    return blueprintFrom({ fromCampaign: createdId(events) }, after(context, events));
  }

  const { catalog } = context;
  if (fromExperience != null) {
    const model = get(catalog, 'experiences', fromExperience, 'fromExperience');
    return { kind: 'EXPERIENCE', input: experienceBlueprint(model) };
  }
  if (fromCampaign != null) {
    const model = get(catalog, 'campaigns', fromCampaign, 'fromCampaign');
    const weights = weightsWithin(catalog, model);
    return {
      kind: 'CAMPAIGN',
      input: campaignBlueprint(catalog, model),
      ...(weights && { weights }),
    };
  }
  return undefined;
}

function notOneSource() {
  return badInput(
    'experience',
    'A template needs exactly one of experience, campaign, fromExperience and fromCampaign.',
  );
}
