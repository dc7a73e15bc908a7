// Writing a journey's draft. Nothing here reaches anyone before a publish.
import type { Command } from '../catalog/context.ts';
import type { NamingInput } from '../catalog/entity.ts';
import {
  expectVersion,
  type Patch,
  patched,
  updateEvents,
  validDescription,
} from '../catalog/input.ts';
import { get } from '../catalog/lookup.ts';
import { changedNaming, nameOfCopy, newNaming } from '../catalog/naming.ts';
import {
  type DefinitionInput,
  definitionAsInput,
  patchedDefinition,
  validDefinition,
} from './definition-input.ts';
import type { Journey } from './journey.ts';

export interface JourneyInput extends NamingInput, DefinitionInput {
  readonly description?: string | null;
}

export function createJourney(input: JourneyInput): Command {
  return (context) => {
    const data = {
      ...newNaming(context.catalog, 'journeys', input),
      description: validDescription(input.description),
      ...validDefinition(input, context),
    };
    return [{ type: 'JourneyCreated', subject: context.newId(), data }];
  };
}

export function updateJourney(
  id: string,
  input: Patch<JourneyInput>,
  expectedVersion?: number | null,
): Command {
  return (context) => {
    const journey = get(context.catalog, 'journeys', id);
    expectVersion(journey, expectedVersion);

    return updateEvents('JourneyUpdated', journey, {
      ...changedNaming(context.catalog, 'journeys', journey, input),
      description: patched(journey.description, input.description, validDescription),
      ...patchedDefinition(journey, input, context),
    });
  };
}

export function duplicateJourney(id: string): Command {
  return (context) => {
    const original = get(context.catalog, 'journeys', id);
    const name = nameOfCopy(original);
    const { description } = original;
    return createJourney({ name, description, ...definitionAsInput(original) })(context);
  };
}

/** It changes the draft alone. */
export function revertJourney(earlier: Journey): Command {
  const { id, name, slug, description } = earlier;
  return updateJourney(id, { name, slug, description, ...definitionAsInput(earlier) });
}
