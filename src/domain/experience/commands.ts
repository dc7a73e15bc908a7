import type { Command, Context } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import { expectVersion, type Patch, patched, required, updateEvents } from '../catalog/input.ts';
import { experiencesOf, get } from '../catalog/lookup.ts';
import { changedNaming, newNaming } from '../catalog/naming.ts';
import { nextPosition } from '../catalog/ordering.ts';
import { badInput, within } from '../common/refusal.ts';
import { BLANK_CONTENT, patchedContent } from './content.ts';
import { type Experience, isPublished } from './experience.ts';
import type { ContentInput, ExperienceInput } from './input.ts';
import type { Vehicle } from './vehicle.ts';
import {
  patchedVehicle,
  type VehiclePatch,
  validVehicle,
  vehicleAsInput,
} from './vehicle-input.ts';

export interface ExperiencePatch extends Patch<NamingInput>, ContentInput {
  readonly vehicle?: VehiclePatch | null;
}

export function createExperience(input: ExperienceInput): Command {
  return (context) => {
    const { catalog } = context;
    const stageId = input.stage == null ? null : get(catalog, 'stages', input.stage, 'stage').id;

    const data = {
      ...newNaming(catalog, 'experiences', input),
      ...patchedContent(catalog, BLANK_CONTENT, input),
      vehicle: within('vehicle', () => validVehicle(input.vehicle, context)),
      stageId,
      position: stageId === null ? 0 : nextPosition(experiencesOf(catalog, stageId)),
    };
    return [{ type: 'ExperienceCreated', subject: context.newId(), data }];
  };
}

export function updateExperience(
  id: string,
  input: ExperiencePatch,
  expectedVersion?: number | null,
): Command {
  return (context) => {
    const { catalog } = context;
    const experience = get(catalog, 'experiences', id);
    expectVersion(experience, expectedVersion);

    return updateEvents('ExperienceUpdated', experience, {
      ...changedNaming(catalog, 'experiences', experience, input),
      ...patchedContent(catalog, experience, input),
      vehicle: patched(experience.vehicle, input.vehicle, (patch) =>
        changedVehicle(experience, required('vehicle', patch), context),
      ),
    });
  };
}

function changedVehicle(experience: Experience, patch: VehiclePatch, context: Context): Vehicle {
  const current = experience.vehicle;
  const vehicle = within('vehicle', () => patchedVehicle(vehicleAsInput(current), patch, context));

  // Sends and syncs start from a publish, which is where their reach is confirmed.
  const rerouted = vehicle.providerId !== current.providerId || vehicle.mode !== current.mode;
  if (rerouted && isPublished(experience)) {
    throw badInput(
      'vehicle',
      `Unpublish "${experience.name}" before changing how it is delivered.`,
    );
  }
  return vehicle;
}
