import type { JsonObject } from '../../domain/common/json.ts';
import { type Instant, MINUTE_MS } from '../../domain/common/time.ts';
import type { Caller } from '../access/permissions.ts';
import { recordSizes } from '../audiences/sizes.ts';
import { THRESHOLDS } from '../audiences/thresholds.ts';
import { collect } from '../collection/collect.ts';
import { CONVERSIONS } from '../decisions/conversions.ts';
import type { DecideDeps } from '../decisions/decide.ts';
import { decide } from '../decisions/decide.ts';
import { recordOutcome } from '../decisions/outcomes.ts';
import type { Round } from '../reactors/reactor.ts';
import type { Reads, Uses } from '../services.ts';
import type { RewindableClock } from './rewindable-clock.ts';
import type { Shopper } from './shopper.ts';

export type ShopDeps = DecideDeps &
  Uses<'journal' | 'store' | 'turns'> &
  Reads<'imports' | 'selection' | 'sizes'>;

export const DEMO: Caller = { name: 'demo', role: 'EDITOR' };

/** Longer than a shopper browses, and than one takes to leave. */
const STEP_MS = 20 * MINUTE_MS;

/** Does for past visits what a site does for real ones, so that the log holds ordinary events. */
export class Shop {
  private readonly conversions: Round;
  private readonly thresholds: Round;

  constructor(
    private readonly app: ShopDeps,
    private readonly clock: RewindableClock,
  ) {
    this.conversions = CONVERSIONS.open(app, () => {});
    this.thresholds = THRESHOLDS.open(app, () => {});
  }

  async record(events: readonly JsonObject[]): Promise<void> {
    const { rejected } = await collect(this.app, DEMO, events, { source: 'demo' });
    if (rejected[0]) throw new Error(`The demo made a bad event: ${rejected[0].reason}`);
    await this.app.models.membership.catchUp();
  }

  /** Each shopper browses, may be shown a widget, and leaves. `refunds` are those since the last time. */
  async serve(
    shoppers: readonly Shopper[],
    start: Instant,
    refunds: readonly JsonObject[],
  ): Promise<void> {
    this.clock.past = start + STEP_MS;
    await this.record([...refunds, ...shoppers.flatMap((shopper) => shopper.browse(start))]);
    await Promise.all(shoppers.map((shopper) => this.show(shopper)));

    const leaving = shoppers.flatMap((shopper) => shopper.leave(start + STEP_MS));
    this.clock.past = start + 2 * STEP_MS;
    await this.record(leaving);
    await this.conversions();
    await this.thresholds();
    await recordSizes(this.app);
  }

  private async show(shopper: Shopper): Promise<void> {
    const identity = { key: '_uid', value: shopper.browserId };
    const [decision] = await decide(this.app, DEMO, { identity, url: shopper.page, limit: 1 });
    if (!decision) return;

    const outcome = shopper.react(decision.experience);
    if (outcome) await recordOutcome(this.app, DEMO, { decisionId: decision.id, outcome });
  }
}
