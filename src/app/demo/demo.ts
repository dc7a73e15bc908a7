import { allLive } from '../../domain/catalog/lookup.ts';
import { DAY_MS, HOUR_MS, type Instant } from '../../domain/common/time.ts';
import { upsertProducts } from '../products/products.ts';
import {
  DEMO_CONFIGURATION,
  DEMO_JOURNEYS,
  DEMO_REPORTS,
  demoBrand,
  LATER_EDIT,
} from './configuration.ts';
import { type NewsletterDeps, Newsletters } from './newsletters.ts';
import { CATALOGUE } from './products.ts';
import type { RewindableClock } from './rewindable-clock.ts';
import type { ShopDeps } from './shop.ts';
import { DEMO, Shop } from './shop.ts';
import { Shopper } from './shopper.ts';

const SHOPPERS = 1_200;
const CAMPAIGN_DAYS = 28;
/** The visits of each day of the campaigns happen together, which keeps the appends few. */
const ROUND_MS = DAY_MS;
const EDIT_ROUND = 20;

type DemoDeps = ShopDeps & NewsletterDeps;

export type DemoResult = 'filled' | 'present' | 'refused';

/** Fills an empty store with a made-up shop. It never mixes one with real data. */
export async function fillDemo(app: DemoDeps, clock: RewindableClock): Promise<DemoResult> {
  const { catalog, models } = app;
  const configured = [
    ...allLive(catalog, 'audiences').filter(({ kind }) => kind !== 'MANAGED'),
    ...allLive(catalog, 'campaigns'),
    ...allLive(catalog, 'experiences'),
    ...allLive(catalog, 'journeys'),
  ];
  if (configured.some(({ createdBy }) => createdBy === DEMO.name)) return 'present';
  if (configured.length > 0 || models.profiles.people.rowCount > 0) return 'refused';

  try {
    await liveThrough(app, clock, clock.now() - HOUR_MS);
  } finally {
    clock.past = undefined;
  }
  return 'filled';
}

/** Months of plain shopping, and then some weeks with the campaigns running. */
async function liveThrough(app: DemoDeps, clock: RewindableClock, end: Instant): Promise<void> {
  const launch = end - CAMPAIGN_DAYS * DAY_MS;
  const shop = new Shop(app, clock);
  const newsletters = new Newsletters(app);
  const shoppers = Array.from({ length: SHOPPERS }, (_, index) => new Shopper(index + 1));
  const refundsBy = (time: Instant) => shoppers.flatMap((shopper) => shopper.refundsBy(time));
  const visits = shoppers
    .flatMap((shopper) => shopper.visitTimes(launch, end).map((at) => ({ shopper, at })))
    .sort((a, b) => a.at - b.at);

  clock.past = launch + HOUR_MS;
  for (const command of [demoBrand(app.publicUrl), ...DEMO_CONFIGURATION]) {
    await app.change(DEMO, command);
  }
  await upsertProducts(app, DEMO, CATALOGUE);
  const early = visits.filter(({ at }) => at < launch);
  await shop.record(
    early.flatMap(({ shopper, at }) => [...shopper.browse(at), ...shopper.leave()]),
  );

  for (let round = 1; launch + round * ROUND_MS <= end; round++) {
    const time = launch + round * ROUND_MS;
    const due = visits.filter(({ at }) => at >= time - ROUND_MS && at < time);
    const visitors = [...new Set(due.map(({ shopper }) => shopper))];
    clock.past = time;
    await newsletters.sendFor(round, visitors);
    await shop.serve(visitors, time, refundsBy(time));
    if (round === EDIT_ROUND) await app.change(DEMO, LATER_EDIT);
  }
  await newsletters.close();
  for (const command of [...DEMO_JOURNEYS, ...DEMO_REPORTS]) await app.change(DEMO, command);
}
