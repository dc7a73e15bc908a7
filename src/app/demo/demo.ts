import { allLive } from '../../domain/catalog/lookup.ts';
import type { Caller } from '../access/permissions.ts';
import type { App } from '../app.ts';
import { collect } from '../collection/collect.ts';
import { DEMO_CONFIGURATION } from './configuration.ts';
import { Shopper } from './shopper.ts';

const SHOPPERS = 2_000;
const DEMO: Caller = { name: 'demo', role: 'EDITOR' };

export type DemoResult = 'filled' | 'present' | 'refused';

/** Fills an empty store with a made-up shop. It never mixes one with real data. */
export async function fillDemo(app: App): Promise<DemoResult> {
  const { catalog, models } = app;
  const configured = [
    ...allLive(catalog, 'audiences').filter(({ kind }) => kind !== 'MANAGED'),
    ...allLive(catalog, 'campaigns'),
    ...allLive(catalog, 'experiences'),
  ];
  if (configured.some(({ createdBy }) => createdBy === DEMO.name)) return 'present';
  if (configured.length > 0 || models.profiles.people.rowCount > 0) return 'refused';

  for (const command of DEMO_CONFIGURATION) await app.change(DEMO, command);

  const now = app.clock.now();
  const shoppers = Array.from({ length: SHOPPERS }, (_, index) => new Shopper(index + 1));
  const events = shoppers.flatMap((shopper) => shopper.history(now));
  const { rejected } = await collect(app, DEMO, events, { source: 'demo' });
  if (rejected[0]) throw new Error(`The demo made a bad event: ${rejected[0].reason}`);
  return 'filled';
}
