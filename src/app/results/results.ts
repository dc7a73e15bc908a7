import type { Campaign } from '../../domain/campaign/campaign.ts';
import type { Entity } from '../../domain/catalog/entity.ts';
import { experiencesOf, stagesOf } from '../../domain/catalog/lookup.ts';
import type { Instant } from '../../domain/common/time.ts';
import { hasOutcome } from '../../domain/decision/record.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { chancesOfBeingBest } from '../../domain/results/best.ts';
import {
  type Interval,
  type Period,
  type PeriodInput,
  periodOf,
  startsIn,
} from '../../domain/results/period.ts';
import { conversionTimeOf } from '../../domain/results/revenue.ts';
import { testOf } from '../../domain/results/rivals.ts';
import { type Figures, type Place, Totals } from '../../domain/results/totals.ts';
import type { Response } from '../../domain/results/tracked.ts';
import { segmentId } from '../../domain/segments/ids.ts';
import type { Stage } from '../../domain/stage/stage.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads } from '../services.ts';
import { revenueSource } from './revenue.ts';

export type ResultsDeps = Basics & Reads<'decisions' | 'membership' | 'profiles'>;

/** What results are of. */
export type Owner = Campaign | Stage | Experience;

/** Experiences that are counted as one. None of them was delivered before `createdAt`. */
export interface ExperienceSet extends Pick<Entity, 'createdAt'> {
  readonly experienceIds: readonly string[];
  /** Where they differ in what is tracked, a rate is only of those that could have had its response. */
  trackedIn?(experienceId: string): readonly Response[];
}

type Subject = Owner | ExperienceSet;

export interface Point extends Figures {
  readonly start: Instant;
}

export interface FunnelStep extends Figures {
  readonly stage: Stage;
  /** Those of `reached` whom the next stage reached too. The last stage has none. */
  readonly continued?: number;
}

export interface Variant extends Figures {
  readonly experience: Experience;
  /** The id of the first of those that it is tested against, itself included. */
  readonly testId?: string;
  /** Absent unless it and another of its test have reached someone. */
  readonly chanceOfBeingBest?: number;
}

const isExperience = (owner: Subject): owner is Experience => 'vehicle' in owner;
const isStage = (owner: Subject): owner is Stage => 'campaignId' in owner;

export function periodFor(
  app: Basics,
  { createdAt }: Pick<Entity, 'createdAt'>,
  input: PeriodInput,
): Period {
  return periodOf(input, createdAt, app.clock.now());
}

/** How many are in its target now; for a campaign, in its audience. There is none before a publish. */
export async function potentialReach(app: ResultsDeps, caller: Caller, owner: Owner) {
  app.authorize(caller, 'read');
  const id = segmentId(owner.id, isExperience(owner) || isStage(owner) ? 'TARGET' : 'FIXED');
  return app.catalog.audiences.has(id) ? (await app.models.membership.members(id)).size : undefined;
}

export async function resultsOf(
  app: ResultsDeps,
  caller: Caller,
  owner: Subject,
  input: PeriodInput,
) {
  app.authorize(caller, 'read');
  const totals = new Totals(revenueSource(app), 'trackedIn' in owner ? owner.trackedIn : undefined);
  const period = periodFor(app, owner, input);
  const [key, ids] = scopeOf(owner);

  await addDeliveries(app, owner, period, () => totals);
  for (const id of ids) totals.addBounces(app.models.decisions.bounces.count(key, id, period));
  return totals.figures;
}

/** What came of one delivery, as results count it. Nothing came of one that was never made. */
export function responseTo(app: ResultsDeps, decisionId: string) {
  const record = app.models.decisions.records.get(decisionId);
  return {
    opened: record !== undefined && hasOutcome(record, 'open'),
    clicked: record !== undefined && hasOutcome(record, 'click'),
    converted: record !== undefined && conversionTimeOf(record, revenueSource(app)) !== null,
  };
}

/** In the account's time zone, with a point for each interval even if nothing happened. */
export async function seriesOf(
  app: ResultsDeps,
  caller: Caller,
  owner: Subject,
  { interval, ...input }: PeriodInput & { readonly interval: Interval },
): Promise<Point[]> {
  app.authorize(caller, 'read');
  const period = periodFor(app, owner, input);
  const starts = startsIn(period, interval, app.catalog.settings.timeZone, app.limits.pageSize);
  const points: Point[] = [];

  for (const [index, start] of starts.entries()) {
    const part = { from: Math.max(start, period.from), to: starts[index + 1] ?? period.to };
    points.push({ start, ...(await resultsOf(app, caller, owner, part)) });
  }
  return points;
}

export async function funnelOf(
  app: ResultsDeps,
  caller: Caller,
  campaign: Campaign,
  input: PeriodInput,
): Promise<FunnelStep[]> {
  app.authorize(caller, 'read');
  const steps = await totalsBy(app, campaign, input, 'stageId', stagesOf(app.catalog, campaign.id));

  return steps.map(([stage, { figures, people }], index) => {
    const next = steps[index + 1]?.[1].people;
    const continued = next && [...people].filter((person) => next.has(person)).length;
    return { stage, ...figures, continued };
  });
}

export async function variantsOf(
  app: ResultsDeps,
  caller: Caller,
  stage: Stage,
  input: PeriodInput,
): Promise<Variant[]> {
  app.authorize(caller, 'read');
  const experiences = experiencesOf(app.catalog, stage.id);
  const totals = await totalsBy(app, stage, input, 'experienceId', experiences);
  const rows = totals.map(([experience, { figures }]) => ({ experience, ...figures }));

  const tests = new Map<string, Variant[]>();
  for (const row of rows) {
    const test = testOf(app.catalog, row.experience);
    tests.set(test, [...(tests.get(test) ?? []), row]);
  }
  const placeOf = ({ experience }: Variant) => experiences.indexOf(experience);
  return [...tests.values()].flatMap(scored).sort((a, b) => placeOf(a) - placeOf(b));
}

function scored(rivals: readonly Variant[]): readonly Variant[] {
  if (rivals.length < 2) return rivals;
  const tried = rivals.filter(({ reached }) => reached > 0);
  const tallies = tried.map(({ reached, converted }) => ({ trials: reached, wins: converted }));
  const chances = tried.length > 1 ? chancesOfBeingBest(tallies) : [];

  return rivals.map((each) => ({
    ...each,
    testId: rivals[0]?.experience.id,
    chanceOfBeingBest: chances[tried.indexOf(each)],
  }));
}

async function totalsBy<Part extends Entity>(
  app: ResultsDeps,
  owner: Owner,
  input: PeriodInput,
  key: 'stageId' | 'experienceId',
  parts: readonly Part[],
): Promise<[Part, Totals][]> {
  const totals = parts.map((part): [Part, Totals] => [part, new Totals(revenueSource(app))]);
  const byId = new Map<string | null, Totals>(totals.map(([{ id }, each]) => [id, each]));
  const period = periodFor(app, owner, input);

  await addDeliveries(app, owner, period, (place) => byId.get(place[key]));
  for (const [{ id }, each] of totals) {
    each.addBounces(app.models.decisions.bounces.count(key, id, period));
  }
  return totals;
}

function scopeOf(owner: Subject): [keyof Place, readonly string[]] {
  if (isExperience(owner)) return ['experienceId', [owner.id]];
  if (isStage(owner)) return ['stageId', [owner.id]];
  return 'experienceIds' in owner
    ? ['experienceId', owner.experienceIds]
    : ['campaignId', [owner.id]];
}

/** A delivery stays with the stage and campaign that it was made for, if its experience moves. */
async function addDeliveries(
  app: ResultsDeps,
  owner: Subject,
  period: Period,
  totalsAt: (place: Place) => Totals | undefined,
): Promise<void> {
  const { records } = app.models.decisions;
  const [key, ids] = scopeOf(owner);

  for (const id of ids) {
    const slices = isStage(owner)
      ? records.summaries('campaignId', owner.campaignId, period)
      : records.summaries(key === 'campaignId' ? key : 'experienceId', id, period);
    for await (const slice of slices) {
      for (const group of slice.groups) if (group[key] === id) totalsAt(group)?.addGroup(group);
      for (const record of slice.records) if (record[key] === id) totalsAt(record)?.add(record);
    }
  }
}
