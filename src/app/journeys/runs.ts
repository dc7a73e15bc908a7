// Reading runs: a journey's, a person's, and why each went as it did.
import type { Instant } from '../../domain/common/time.ts';
import type { Definition, Journey } from '../../domain/journey/journey.ts';
import { type Counts, countAt, countedStepIds } from '../../domain/journey/run/counts.ts';
import type { RunEvent } from '../../domain/journey/run/events.ts';
import type { Decline, Run, Visit } from '../../domain/journey/run/run.ts';
import { labelOf, nameOfPath, pathsOf, type Step, stepsById } from '../../domain/journey/step.ts';
import { isEvent } from '../../domain/log/events.ts';
import { deliveryStream } from '../../domain/log/streams.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import type { Caller } from '../access/permissions.ts';
import { checkPageSize, numberCursor, type Page, type PageRequest, pageOf } from '../paging.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Reads<'journeys'>;

export interface RunStep extends Visit {
  readonly name: string;
  readonly kind: Step['kind'];
  readonly pathName?: string;
  readonly why: readonly string[];
}

/** Its steps in the draft's order, and then those of other versions that any run has reached. */
export function countsBySteps(counts: Counts, { steps }: Definition) {
  const placed = stepsById(steps);
  const former = countedStepIds(counts).filter((id) => countAt(counts, id).entered > 0);

  return {
    started: counts.started,
    open: counts.open,
    endings: Object.entries(counts.endings)
      .flatMap(([code, count]) => (count > 0 ? { code, count } : []))
      .sort((a, b) => a.code.localeCompare(b.code)),
    steps: [...new Set([...placed.keys(), ...former.sort()])].map((id) => {
      const { entered, waiting, paths } = countAt(counts, id);
      const step = placed.get(id)?.step;
      const taken = step ? pathsOf(step).map((_, index) => paths[index] ?? 0) : [];
      return { id, entered, waiting, paths: taken };
    }),
  };
}

export function countsOfJourney(app: Deps, caller: Caller, journey: Journey) {
  app.authorize(caller, 'read');
  return countsBySteps(app.models.journeys.runs.countsOf(journey.id), journey);
}

/** Newest first. With a step, those that are waiting there. */
export function runsOfJourney(
  app: Deps,
  caller: Caller,
  { id }: Journey,
  { step, first, after }: PageRequest & { readonly step?: string | null },
): Page<Run> {
  app.authorize(caller, 'seePeople');
  checkPageSize(first, app.limits);
  const { runs } = app.models.journeys;
  const before = after == null ? Number.MAX_SAFE_INTEGER : numberCursor(after);

  const found = runs.page(id, step ?? undefined, before, first + 1);
  const nodes = found.slice(0, first);
  const counts = runs.countsOf(id);
  return {
    nodes,
    pageInfo: {
      hasNextPage: found.length > first,
      endCursor: nodes.at(-1)?.sequence.toString() ?? null,
    },
    totalCount: step == null ? counts.started : countAt(counts, step).waiting,
  };
}

export function lookUpRun(app: Deps, caller: Caller, id: string): Run | undefined {
  app.authorize(caller, 'seePeople');
  return app.models.journeys.runs.get(id);
}

/** Newest first. */
export function runsOfPerson(app: Deps, caller: Caller, profile: Profile, request: PageRequest) {
  app.authorize(caller, 'seePeople');
  return pageOf(app.models.journeys.runs.of(profile).reverse(), request, app.limits);
}

/** The latest of each journey, unless a run has started since. Newest first. */
export function declinesOfPerson(app: Deps, caller: Caller, profile: Profile): Decline[] {
  app.authorize(caller, 'seePeople');
  const { runs } = app.models.journeys;
  const latest = new Map<string, Instant>();
  for (const { journeyId, trigger } of runs.of(profile)) latest.set(journeyId, trigger.at);

  const declines = runs.declinesOf(profile).sort((a, b) => b.trigger.at - a.trigger.at);
  return declines.filter(({ journeyId, trigger }) => {
    const isLatest = trigger.at >= (latest.get(journeyId) ?? trigger.at);
    latest.set(journeyId, Number.POSITIVE_INFINITY);
    return isLatest;
  });
}

export function describeSteps(
  run: Run,
  { steps }: Definition,
  events: readonly RunEvent[],
): RunStep[] {
  const left = events.flatMap(({ type, data }) =>
    type === 'StepLeft' && data.runId === run.id ? data : [],
  );
  return run.visits.flatMap((visit) => {
    const step = stepsById(steps).get(visit.stepId)?.step;
    const why = left.find(({ stepId }) => stepId === visit.stepId)?.why ?? [];
    if (!step) return [];
    const pathName = visit.path === undefined ? undefined : nameOfPath(step, visit.path);
    return { ...visit, name: labelOf(step), kind: step.kind, pathName, why };
  });
}

/** The reasons can hold the person's values, so they are kept in the person's stream alone. */
export async function stepsOfRun(app: Deps & Uses<'store'>, caller: Caller, run: Run) {
  app.authorize(caller, 'seePeople');
  const events = await app.store.readStream(deliveryStream(run.owner));
  const version = app.models.journeys.history.versionOf(run.journeyId, run.version);
  return describeSteps(
    run,
    version,
    events.flatMap((event) => (isEvent(event, 'StepLeft') ? event : [])),
  );
}
