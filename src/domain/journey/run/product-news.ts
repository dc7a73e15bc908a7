// Whom a product's return or lower price concerns, and for how long it is worth a message.
import { hasKnownTime, itemsOf, skuOf } from '../../activity/activity.ts';
import { isUnproven } from '../../activity/trust.ts';
import { DAY_MS, type Instant } from '../../common/time.ts';
import { isEvent } from '../../log/events.ts';
import type { Skip } from '../../message/events.ts';
import { EXPIRY_MS } from '../../message/send.ts';
import { hasDropped, isAvailable, type Offer, type ProductNews } from '../../product/offer.ts';
import type { Cells } from '../../profile/cells.ts';
import type { PersonEvent } from '../../profile/record-event.ts';
import { lastPurchases } from '../../profile/spending.ts';
import type { Interest, ProductTrigger } from '../journey.ts';
import type { DeclineCode, RunTrigger } from './events.ts';
import type { Pending } from './pending.ts';
import type { Run } from './run.ts';
import type { AwaitedNews, RunSituation } from './situation.ts';

/** A sale across the shop would otherwise start a run for all that a person has looked at. */
export const PRODUCT_RUNS_A_DAY_MAX = 3;
/** Stock that comes and goes is news to a person once in this time. */
const RETELL_AFTER_MS = 7 * DAY_MS;

const EVENT_TYPES: Readonly<Record<Interest, readonly string[]>> = {
  VIEWED_OR_IN_CART: ['view', 'cart-add', 'checkout'],
  VIEWED: ['view'],
  IN_CART: ['cart-add', 'checkout'],
};

/** One event in which a person showed interest in a product. */
interface Look {
  readonly time: Instant;
  readonly position: string;
  readonly isUnproven: boolean;
}

export type Looks = ReadonlyMap<string, readonly Look[]>;

/** By SKU. */
export function looksIn(events: readonly PersonEvent[], { interest }: ProductTrigger): Looks {
  const looks = new Map<string, Look[]>();
  for (const event of events) {
    if (!isEvent(event, 'ActivityRecorded')) continue;
    const { data, position } = event;
    if (!EVENT_TYPES[interest].includes(data.type) || !hasKnownTime(data)) continue;

    const look = {
      time: Math.min(data.time, event.metadata.at),
      position,
      isUnproven: isUnproven(data),
    };
    for (const sku of itemsOf(data).flatMap((item) => skuOf(item) ?? [])) {
      if (!looks.get(sku)?.push(look)) looks.set(sku, [look]);
    }
  }
  return looks;
}

export function isBigEnough(
  { change, minDropPercent }: ProductTrigger,
  news: ProductNews,
): boolean {
  return change !== 'PRICE_DROP' || hasDropped(news.oldPrice, news.price, minDropPercent);
}

/** Only what Baton knew when the news came counts, so that a later import sets off nothing. */
export function awaitedAmong(
  all: readonly ProductNews[],
  trigger: ProductTrigger,
  looks: Looks,
  facts: Cells,
): AwaitedNews[] {
  const purchases = all.length > 0 ? lastPurchases(facts) : undefined;
  return all.flatMap((news) => {
    // To anyone who looked before a brief gap, the product was never gone.
    const from = Math.max(news.at - trigger.withinDays * DAY_MS, news.briefGapAt ?? 0);
    const boughtAt = purchases?.get(news.sku)?.at ?? Number.NEGATIVE_INFINITY;
    const open = (looks.get(news.sku) ?? []).filter(
      ({ time, position }) => position < news.position && time >= from && time > boughtAt,
    );
    if (open.length === 0 || !isBigEnough(trigger, news)) return [];
    return { ...news, unproven: open.every((look) => look.isUnproven) || undefined };
  });
}

export function triggerOfNews({ sku, at, revision, oldPrice, unproven }: AwaitedNews): RunTrigger {
  return { cause: 'PRODUCT', key: sku, at, time: at, unproven, news: { revision, oldPrice } };
}

/** News is answered in its order, so an answer stands for all that came before it. */
export async function pendingNews(situation: RunSituation): Promise<Pending[]> {
  const { person, runs, declines } = situation;
  const answered = [...runs, ...declines].reduce(
    (last, { trigger }) => Math.max(last, trigger.news?.revision ?? last),
    Number.NEGATIVE_INFINITY,
  );
  return (await situation.awaitedNews())
    .filter(({ revision, at }) => revision > answered && person.now - at <= EXPIRY_MS)
    .map((news) => ({
      owner: person.profile.id,
      trigger: triggerOfNews(news),
      obstacle: obstacleTo(news, situation),
    }));
}

function obstacleTo(news: ProductNews, situation: RunSituation): DeclineCode | undefined {
  const wasCalledOff = ({ visits }: Run) => {
    const sends = visits.flatMap(({ sendId }) => (sendId && situation.sendOf(sendId)) || []);
    return sends.length > 0 && sends.every(({ code }) => code === 'PRODUCT_CHANGED');
  };
  const toldWithin = (ms: number) =>
    situation.runs.filter(
      (run) => run.trigger.news && news.at - run.trigger.at < ms && !wasCalledOff(run),
    );

  const wasTold = toldWithin(RETELL_AFTER_MS).some(({ trigger }) => trigger.key === news.sku);
  if (news.kind === 'BACK_IN_STOCK' && wasTold) return 'ALREADY_TOLD';
  return toldWithin(DAY_MS).length >= PRODUCT_RUNS_A_DAY_MAX ? 'LIMIT' : undefined;
}

/** Why a run's message would no longer be true, or of use. `offer` is the product as it is now. */
export function staleNewsSkip(
  { key, time, news }: RunTrigger,
  { change, minDropPercent }: ProductTrigger,
  offer: Offer | undefined,
  facts: Cells,
): Skip | undefined {
  const skip = (reason: string): Skip => ({ code: 'PRODUCT_CHANGED', reason });
  if (!isAvailable(offer)) return skip('The product is out of stock, or gone, by now.');
  if (change === 'PRICE_DROP' && !hasDropped(news?.oldPrice, offer.price, minDropPercent)) {
    return skip('The price has gone up again.');
  }
  const isBought = (lastPurchases(facts).get(key)?.at ?? Number.NEGATIVE_INFINITY) >= time;
  return isBought
    ? { code: 'BOUGHT', reason: 'The person has bought the product by now.' }
    : undefined;
}
