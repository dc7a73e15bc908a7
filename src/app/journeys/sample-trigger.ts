import { dayIn } from '../../domain/common/calendar-day.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { ProductTrigger } from '../../domain/journey/journey.ts';
import { nextOccurrence } from '../../domain/journey/run/dates.ts';
import type { RunTrigger } from '../../domain/journey/run/events.ts';
import { triggerOfNews } from '../../domain/journey/run/product-news.ts';
import { Watches } from '../../domain/journey/run/signal.ts';
import { pendingFor } from '../../domain/journey/run/triggers.ts';
import { isEvent } from '../../domain/log/events.ts';
import { inLogOrder } from '../../domain/profile/replay.ts';
import type { ContentDeps } from '../decisions/content.ts';
import type { Reader } from '../outbox/wording.ts';
import type { Reads } from '../services.ts';
import type { Tryout } from './draft.ts';
import { variablesOfRun } from './variables.ts';

const SAMPLE_DROP_PERCENT = 20;

/** What a message of the draft would see beside the person. */
export async function sampleVariables(app: ContentDeps, tryout: Tryout, reader: Reader) {
  const trigger = await sampleTrigger(app, tryout, reader);
  return trigger && variablesOfRun(app, reader, trigger, tryout.version);
}

/** What would set the draft off for a person: their latest such event, or their next such date. */
async function sampleTrigger(
  app: Reads<'offers' | 'products'>,
  { catalog, journey, version }: Tryout,
  { person, events }: Pick<Reader, 'person' | 'events'>,
): Promise<RunTrigger | undefined> {
  const { trigger } = version;
  const { now, profile } = person;
  if (trigger.kind === 'product') return sampleNews(app, trigger, now);
  if (trigger.kind === 'date') {
    const { timeZone } = catalog.settings;
    const date = dayIn(person.field(trigger.field), timeZone);
    const next = date === undefined ? undefined : nextOccurrence(trigger, date, timeZone, now);
    return next && { cause: 'TIME', key: next.day, at: next.at, time: next.at };
  }

  const watches = Watches.ofDraft(journey.id, version, Number.NEGATIVE_INFINITY);
  for (const event of (await events()).toSorted(inLogOrder).reverse()) {
    if (!isEvent(event, 'ActivityRecorded')) continue;
    const asIfLive = { ...event, metadata: { ...event.metadata, at: event.data.time } };
    const signal = watches.signalOf(asIfLive, profile, true);
    if (signal?.starts.length) return pendingFor(signal, journey).trigger;
  }
  return undefined;
}

/** The latest such change to any product. Until there is one, a product is shown as if it had one. */
function sampleNews(
  { models }: Reads<'offers' | 'products'>,
  { change, minDropPercent }: ProductTrigger,
  now: Instant,
): RunTrigger | undefined {
  const latest = models.offers.latestNews(change);
  if (latest && models.products.get(latest.sku)) return triggerOfNews(latest);

  const [sku = ''] = models.products.stockedSkus('', 1);
  const offer = models.offers.offerOf(sku);
  const kept = 1 - Math.max(minDropPercent, SAMPLE_DROP_PERCENT) / 100;
  const oldPrice =
    change === 'PRICE_DROP' && offer?.price ? Math.ceil(offer.price / kept) : undefined;
  return offer && triggerOfNews({ ...offer, kind: change, at: now, oldPrice });
}
