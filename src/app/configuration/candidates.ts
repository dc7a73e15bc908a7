import type { Catalog } from '../../domain/catalog/catalog.ts';
import { oneOf } from '../../domain/catalog/input.ts';
import { sameJson } from '../../domain/common/json.ts';
import { SECOND_MS } from '../../domain/common/time.ts';
import {
  type Candidate,
  type CandidateFilter,
  candidatesOf,
} from '../../domain/experience/candidates.ts';
import { CHANNELS } from '../../domain/experience/vehicle.ts';
import type { Metrics } from '../../projections/decisions/decision-projection.ts';
import type { Caller } from '../access/permissions.ts';
import type { Source } from '../feed.ts';
import type { Basics, Reads } from '../services.ts';
import { checkProvider } from './experiences.ts';

type Deps = Basics & Reads<'catalog' | 'decisions'>;

export interface Candidates {
  /** The catalog that they come from. */
  readonly catalog: Catalog;
  readonly candidates: readonly Candidate[];
}

export function checkCandidateFilter({ vehicle, channel }: CandidateFilter): void {
  checkProvider('vehicle', vehicle);
  if (typeof channel === 'string') oneOf('channel', channel, CHANNELS);
}

function currentCandidates(app: Basics, filter: CandidateFilter): Candidates {
  return { catalog: app.catalog, candidates: candidatesOf(app.catalog, app.clock.now(), filter) };
}

export function listCandidates(app: Basics, caller: Caller, filter: CandidateFilter): Candidates {
  app.authorize(caller, 'read');
  checkCandidateFilter(filter);
  return currentCandidates(app, filter);
}

/** Of the last six hours. */
export function recentMetrics(app: Deps, caller: Caller, experienceId: string): Metrics {
  app.authorize(caller, 'read');
  return app.models.decisions.recent(experienceId, app.clock.now());
}

/** About what one takes in a list. Its content is the catalog's, and is held anyway. */
const CANDIDATE_BYTES = 200;

/** Gives the list again whenever a command, or a start or end date, changes it. */
export function watchCandidates(
  app: Deps,
  caller: Caller,
  filter: CandidateFilter,
): AsyncIterableIterator<Candidates> {
  const essence = ({ candidates }: Candidates) =>
    candidates.map(({ experience, priority }) => [experience.id, experience.version, priority]);
  let known = essence(listCandidates(app, caller, filter));

  const source: Source<Candidates> = (push) => {
    const check = async () => {
      const current = currentCandidates(app, filter);
      if (sameJson(known, essence(current))) return;
      known = essence(current);
      push([current]);
    };

    const stops = [app.models.catalog.changes.add(check), app.clock.every(SECOND_MS, check)];
    return () => {
      for (const stop of stops) stop();
    };
  };
  const bytesOf = ({ candidates }: Candidates) => candidates.length * CANDIDATE_BYTES;
  return app.feed(caller, source, { bytesOf });
}
