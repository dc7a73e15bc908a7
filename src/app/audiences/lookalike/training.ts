import { areaUnderCurve } from '../../../domain/audience/lookalike/auc.ts';
import { leakTest, restatesSeed } from '../../../domain/audience/lookalike/leaks.ts';
import {
  candidatesRule,
  type Feature,
  type LookalikeSettings,
  type Model,
  termsOf,
} from '../../../domain/audience/lookalike/lookalike.ts';
import { findTraits, type Samples, type Trait } from '../../../domain/audience/traits.ts';
import { badInput } from '../../../domain/common/refusal.ts';
import { compilePoints, compileTruth } from '../../../domain/rules/compile.ts';
import { nameOf } from '../../../domain/rules/place.ts';
import type { Place } from '../../../domain/rules/rule.ts';
import { memberOf } from '../../../domain/segments/algebra.ts';
import type { Person } from '../../../projections/membership/plan.ts';
import { inSlices } from '../../../projections/slices.ts';
import type { JobRun } from '../../jobs/job-kind.ts';
import type { MemberDeps } from '../members.ts';
import { sampleOf } from '../samples.ts';
import { fitRegression } from './regression.ts';
import { findThreshold } from './threshold.ts';

const SAMPLE_PEOPLE = 2_500;
const PEOPLE_MIN = 25;
/** Features go into the log for good, so none may point at a few people. */
const PEOPLE_PER_VALUE_MIN = 10;
const FEATURES_MAX = 40;
const CUTS_MAX = 3;
const HELD_OUT_EVERY = 5;
const POINTS_PER_LOG_ODDS = 1_000;

const rounded = (share: number) => Math.round(share * 1_000) / 1_000;

/** It throws a `Refusal` if the data cannot give a model. */
export async function trainModel(
  app: MemberDeps,
  settings: LookalikeSettings,
  run: JobRun,
): Promise<Model> {
  const { selection, membership } = app.models;
  const seed = await sampleOf(
    app,
    await selection.rowsMatching(memberOf(settings.seedId)),
    SAMPLE_PEOPLE,
  );
  const candidates = await selection.rowsMatching(candidatesRule(settings));
  const others = await sampleOf(app, candidates, SAMPLE_PEOPLE);
  checkEnough('seed', seed, 'in the seed');
  checkEnough('source', others, 'in the source and outside the seed');

  const part = (isHeldOut: boolean): Samples => {
    const keep = (_: Person, index: number) => (index % HELD_OUT_EVERY === 0) === isHeldOut;
    return { inside: seed.filter(keep), outside: others.filter(keep) };
  };
  const [training, heldOut] = [part(false), part(true)];

  const { traits, leftOut } = await chooseTraits(app, settings, training);
  const features = await weigh(app, traits, training, run.signal);
  if (features.length === 0) {
    throw badInput(
      'seed',
      'Apart from the fields that define the seed, nothing tells it from the source.',
    );
  }

  const pointsOf = compilePoints(termsOf(features), membership.plan.ruleEnv);
  const scoresOf = (people: Samples['inside']) =>
    people.map((each) => pointsOf(each, app.clock.now()));
  const auc = areaUnderCurve(scoresOf(heldOut.inside), scoresOf(heldOut.outside));

  return {
    features,
    ...(await findThreshold(app, candidates, settings, pointsOf, run)),
    auc: rounded(auc),
    trainedOn: training.inside.length + training.outside.length,
    heldOut: heldOut.inside.length + heldOut.outside.length,
    leftOut,
  };
}

function checkEnough(field: string, { length }: readonly Person[], where: string): void {
  if (length >= PEOPLE_MIN) return;
  throw badInput(
    field,
    `A model needs at least ${PEOPLE_MIN} people ${where}, and there are ${length}.`,
  );
}

async function chooseTraits(app: MemberDeps, settings: LookalikeSettings, samples: Samples) {
  const { plan } = app.models.membership;
  const leaks = leakTest(plan.catalog, settings.seedId, samples.inside);
  const leftOut = new Set<string>();

  const isAllowed = (place: Place) => {
    const isExcluded = [place.field, nameOf(place)].some((name) =>
      settings.excludedFields.includes(name),
    );
    if (!isExcluded && !leaks(place)) return true;
    // A custom map's keys could be personal, and this list is logged.
    leftOut.add(place.field);
    return false;
  };

  const search = {
    env: plan.ruleEnv,
    now: app.clock.now(),
    peopleMin: PEOPLE_PER_VALUE_MIN,
    isAllowed,
  };
  const traits = await inSlices(findTraits(samples, search, CUTS_MAX));
  const giveaways = new Set(traits.filter(restatesSeed).map(({ condition }) => nameOf(condition)));
  const kept = traits.filter(({ condition }) => {
    if (!giveaways.has(nameOf(condition))) return true;
    leftOut.add(condition.field);
    return false;
  });
  return { traits: kept.slice(0, FEATURES_MAX), leftOut: [...leftOut].sort() };
}

/** The most influential first: a weight counts for more, the more evenly its trait splits people. */
async function weigh(
  app: MemberDeps,
  traits: readonly Trait[],
  { inside, outside }: Samples,
  signal: AbortSignal,
): Promise<Feature[]> {
  const now = app.clock.now();
  const tests = traits.map(({ condition }) =>
    compileTruth(condition, app.models.membership.plan.ruleEnv),
  );
  const examples: number[][] = [];
  function* encode() {
    for (const person of [...inside, ...outside]) {
      examples.push(tests.map((holds) => Number(holds(person, now) === true)));
      yield;
    }
  }
  await inSlices(encode());

  const labels = examples.map((_, index) => Number(index < inside.length));
  const weights = await fitRegression(examples, labels, signal);

  const influenceOf = ({ points, insideShare, outsideShare }: Feature) => {
    const share = (insideShare + outsideShare) / 2;
    return Math.abs(points) * Math.sqrt(share * (1 - share));
  };
  return traits
    .map(({ condition, insideShare, outsideShare }, index) => ({
      condition,
      insideShare: rounded(insideShare),
      outsideShare: rounded(outsideShare),
      points: Math.round((weights[index] ?? 0) * POINTS_PER_LOG_ODDS),
    }))
    .filter(({ points }) => points !== 0)
    .sort((a, b) => influenceOf(b) - influenceOf(a));
}
