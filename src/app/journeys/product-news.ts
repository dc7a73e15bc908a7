// Finds those whom a product's return or lower price may concern, and lists them for a look.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { DAY_MS } from '../../domain/common/time.ts';
import type { Journey } from '../../domain/journey/journey.ts';
import { isBigEnough } from '../../domain/journey/run/product-news.ts';
import { EXPIRY_MS } from '../../domain/message/send.ts';
import type { Reactor } from '../reactors/reactor.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & Reads<'catalog' | 'items' | 'journeys' | 'offers' | 'profiles'>;

export const PRODUCT_NEWS: Reactor<Deps> = {
  name: 'product news',
  needs: ['items', 'journeys', 'offers'],

  open(app, wake) {
    const { catalog, offers } = app.models;
    for (const source of [catalog.changes, offers.changes]) source.add(() => wake());

    return async () => {
      for (const journey of app.catalog.journeys.values()) await listConcerned(app, journey);
      return undefined;
    };
  },
};

async function listConcerned(app: Deps, { id, status, resumedAt, published }: Journey) {
  const { items, journeys, offers, profiles } = app.models;
  const opening = journeys.history.openings.get(id);
  const trigger = published?.trigger;
  if (status !== 'LIVE' || trigger?.kind !== 'product' || !opening) return;

  // Whoever was looked at during a pause has to be listed again.
  const phase = [opening.position, resumedAt].join();
  const { revision } = offers;
  const listed = journeys.agenda.newsListed(id, phase);
  if (listed === revision) return;

  const since = app.clock.now() - EXPIRY_MS;
  const skus = offers
    .news(trigger.change, since, listed)
    .filter((news) => news.position > opening.position && isBigEnough(trigger, news))
    .map(({ sku }) => sku);

  const lookedSince = since - trigger.withinDays * DAY_MS;
  for (const keys of skus.length > 0 ? items.streamsThatSaw(skus, lookedSince) : []) {
    const owners = keys.flatMap((key) => profiles.people.link(key)?.rows ?? []);
    journeys.agenda.addEntrants(owners.filter((row) => row !== null));
    await nextTurn();
  }
  journeys.agenda.noteNewsListed(id, phase, revision);
}
