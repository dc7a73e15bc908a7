import type { Command } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import { validDescription } from '../catalog/input.ts';
import { newNaming } from '../catalog/naming.ts';
import { within } from '../common/refusal.ts';
import type { Experience } from '../experience/experience.ts';
import type { VehicleInput } from '../experience/input.ts';
import { onDemandCreated } from '../experience/on-demand.ts';
import { validVehicle } from '../experience/vehicle-input.ts';

export interface TransactionalInput extends NamingInput {
  readonly description?: string | null;
  readonly vehicle: VehicleInput;
}

export function createTransactional(
  input: TransactionalInput,
  marks: Pick<Experience, 'isConfirmation'> = {},
): Command {
  return (context) => {
    const fields = {
      ...newNaming(context.catalog, 'experiences', input),
      description: validDescription(input.description),
      vehicle: within('vehicle', () => validVehicle(input.vehicle, context)),
      ...marks,
    };
    return [onDemandCreated(context.newId(), 'CALL', fields)];
  };
}
