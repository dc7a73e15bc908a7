import type { Entities } from '../../domain/catalog/catalog.ts';
import type { Command } from '../../domain/catalog/context.ts';
import { expectVersion } from '../../domain/catalog/input.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { badInput } from '../../domain/common/refusal.ts';
import {
  revertAudience,
  revertExperience,
  revertPrioritization,
} from '../../domain/history/revert.ts';
import { revertJourney } from '../../domain/journey/commands.ts';
import type { Reads } from '../services.ts';

type Revertible = 'audiences' | 'experiences' | 'journeys' | 'prioritizations';

const REVERTS: { readonly [K in Revertible]: (earlier: Entities[K]) => Command } = {
  audiences: revertAudience,
  experiences: revertExperience,
  journeys: revertJourney,
  prioritizations: revertPrioritization,
};

export interface RevertRequest {
  readonly id: string;
  readonly version: number;
  readonly expectedVersion?: number | null;
}

/** The command that makes an object as it was at an earlier version. */
export function revertTo<K extends Revertible>(
  app: Reads<'catalog'>,
  kind: K,
  request: RevertRequest,
): Command {
  return (context) => {
    const current = get(context.catalog, kind, request.id);
    expectVersion(current, request.expectedVersion);

    // A built-in object's first version has no event of its own.
    const olderVersions = app.models.catalog.eventsOf(current.id).map(({ before }) => before);
    const earlier = [...olderVersions, current].find((each) => each?.version === request.version);
    if (!earlier) {
      throw badInput('version', `"${current.name}" has the versions 1 to ${current.version}.`);
    }
    return REVERTS[kind](earlier as Entities[K])(context);
  };
}
