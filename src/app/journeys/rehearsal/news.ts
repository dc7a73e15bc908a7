// The news of products, as the person of a rehearsal meets it.
import { type Instant, NEVER } from '../../../domain/common/time.ts';
import { awaitedAmong, looksIn } from '../../../domain/journey/run/product-news.ts';
import type { AwaitedNews } from '../../../domain/journey/run/situation.ts';
import type { ProductNews } from '../../../domain/product/offer.ts';
import type { StoredEvent } from '../../../store/event-store.ts';
import type { Script } from './script.ts';
import type { StandIn } from './stand-in.ts';

/** Imported events are taken as if live, so each that has happened counts as logged earlier. */
const AFTER_ALL = '\u{10ffff}';

export class PastNews {
  /** Of the products that the person ever looked at. */
  private readonly coming: ProductNews[] = [];
  /** All that has concerned the person so far. */
  readonly awaited: AwaitedNews[] = [];

  constructor(
    private readonly script: Script,
    timeline: readonly StoredEvent[],
  ) {
    const { app, version, from } = script;
    if (version.trigger.kind !== 'product') return;
    const skus = [...looksIn(timeline, version.trigger).keys()];
    this.coming = app.models.offers.newsOf(skus, version.trigger.change, from);
  }

  get nextAt(): Instant {
    return this.coming[0]?.at ?? NEVER;
  }

  /** Takes the news up to the person's present. */
  async catchUp({ now, person, events }: StandIn): Promise<void> {
    const { trigger } = this.script.version;
    if (trigger.kind !== 'product') return;

    const later = this.coming.findIndex(({ at }) => at > now);
    const due = this.coming.splice(0, later < 0 ? this.coming.length : later);
    const news = due.map((each) => ({ ...each, position: AFTER_ALL }));
    this.awaited.push(
      ...awaitedAmong(news, trigger, looksIn(await events(), trigger), person.facts),
    );
  }
}
