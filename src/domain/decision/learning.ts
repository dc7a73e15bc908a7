import { randomBeta } from 'd3-random';
import { entriesIn, numberIn } from '../profile/cells.ts';
import { isAnonymous } from '../profile/profile.ts';
import type { ProfileView } from '../profile/view.ts';

/** Gives numbers from 0 up to, but not at, 1. */
export type Random = () => number;

/** Deliveries, and how many of them converted. */
export interface Tally {
  readonly trials: number;
  readonly wins: number;
}

export const NO_TALLY: Tally = { trials: 0, wins: 0 };

/** What is known of one experience. Each tally includes the one before it. */
export interface Evidence {
  /** Among people like this one. */
  readonly cohort: Tally;
  readonly overall: Tally;
  /** Of every experience that shares a tag with it. */
  readonly tags: Tally;
}

// Borrowed evidence is worth no more than these, so that an experience's own can overrule it.
const FROM_OTHER_COHORTS: Tally = { wins: 5, trials: 500 };
const FROM_TAGS: Tally = { wins: 2, trials: 100 };

export function plus(a: Tally, b: Tally, times = 1): Tally {
  return { trials: a.trials + b.trials * times, wins: a.wins + b.wins * times };
}

function atMost(tally: Tally, most: Tally): Tally {
  return plus(NO_TALLY, tally, Math.min(1, most.wins / tally.wins, most.trials / tally.trials));
}

export function rateOf({ trials, wins }: Tally): number {
  return trials === 0 ? 0 : wins / trials;
}

/** The cohort's own tally, on top of what the rest suggests. */
export function beliefFrom({ cohort, overall, tags }: Evidence): Tally {
  const kindred = atMost(plus(tags, overall, -1), FROM_TAGS);
  const others = plus(plus(overall, cohort, -1), kindred);
  return plus(cohort, atMost(others, FROM_OTHER_COHORTS));
}

/** Draws rates that a tally leaves plausible, starting from a uniform prior. */
export function rateSampler(random: Random): (tally: Tally) => number {
  const beta = randomBeta.source(random);
  return ({ trials, wins }) => beta(1 + wins, 1 + trials - wins)();
}

/** Eight kinds of people: few enough that each gathers evidence of its own. */
export function cohortOf(person: Pick<ProfileView, 'profile' | 'facts' | 'field'>): string {
  return `${standingOf(person)} on ${isMostlyMobile(person) ? 'mobile' : 'desktop'}`;
}

function standingOf(person: Pick<ProfileView, 'profile' | 'field'>): string {
  if (Number(person.field('purchaseCount')) > 0) return 'customers';
  if (!isAnonymous(person.profile)) return 'known people';
  return Number(person.field('visitCount')) > 1 ? 'returning visitors' : 'new visitors';
}

function isMostlyMobile({ facts }: Pick<ProfileView, 'facts'>): boolean {
  let lead = 0;
  for (const [device, cell] of entriesIn(facts.get('eventsByDevice'))) {
    const isMobile = /mobile|phone|tablet|android|ios|ipad/i.test(device);
    lead += (numberIn(cell) ?? 0) * (isMobile ? 1 : -1);
  }
  return lead > 0;
}
