// How a send comes by its codes.
import { createHmac } from 'node:crypto';
import { find, get } from '../../domain/catalog/lookup.ts';
import { couponVariables, SAMPLE_CODE } from '../../domain/content/coupon-tag.ts';
import type { Scope } from '../../domain/content/scope.ts';
import type { CouponPool } from '../../domain/coupon/pool.ts';
import { availableIn, whyUnavailable } from '../../domain/coupon/stock.ts';
import { couponStream } from '../../domain/log/streams.ts';
import type { Hold } from '../../domain/message/events.ts';
import type { Send } from '../../domain/message/send.ts';
import type { TakenCoupon } from '../../projections/coupons/coupon-projection.ts';
import { type Caller, may } from '../access/permissions.ts';
import { type Entry, SYSTEM_ACTOR } from '../journal.ts';
import type { Basics, Reads, Uses } from '../services.ts';

export type CouponDeps = Basics & Uses<'hashKey'> & Reads<'coupons'>;

type Taker = Pick<Send, 'id' | 'queued'>;

/** Both parts are in the person's stream alone, so after an erasure nothing leads back to them. */
function takerOf({ hashKey }: CouponDeps, { id, queued }: Taker): string {
  const hmac = createHmac('sha256', hashKey).update(`coupon:${id}:${queued.at}`);
  return hmac.digest('hex').slice(0, 32);
}

function couponsOf(app: CouponDeps, send: Taker): TakenCoupon[] {
  return app.models.coupons.takenBy(takerOf(app, send));
}

/** A code that was given may not have been redeemed yet, and is still worth money. */
export function couponsShownTo(app: CouponDeps, caller: Caller, send: Taker): TakenCoupon[] {
  app.authorize(caller, 'seePeople');
  const taken = couponsOf(app, send);
  return may(caller, 'edit') ? taken : taken.map((each) => ({ ...each, code: '••••' }));
}

/** The codes that a send has now, by slug. A pool may have had another slug then. */
function codesOf(app: CouponDeps, send: Taker): (slug: string) => string | undefined {
  const { catalog } = app;
  const taken = catalog.couponPools.size > 0 ? couponsOf(app, send) : [];
  return (slug) => {
    const id = find(catalog, 'couponPools', slug)?.id;
    const ofPool = taken.find(({ poolId }) => poolId === id);
    return (ofPool ?? taken.find((each) => each.slug === slug))?.code;
  };
}

/** For rendering a sent message again. It takes no code, and leaves out one that it never got. */
export function sentCouponVariables(app: CouponDeps, send: Taker): Scope {
  const codeOf = codesOf(app, send);
  return couponVariables((slug) => codeOf(slug) ?? '');
}

type Filled<T> = { readonly rendered: T } | { readonly hold: Hold };

/**
 * Renders a message with its own codes. A first rendering shows which it lacks, so a branch that is
 * not taken, or a template that fails, uses none. It refuses if a pool does not exist.
 */
export async function withCoupons<T>(
  app: CouponDeps & Uses<'journal'>,
  send: Taker,
  render: (variables: Scope) => T | Promise<T>,
): Promise<Filled<T>> {
  for (;;) {
    const codeOf = codesOf(app, send);
    const lacking = new Set<string>();
    const rendered = await render(
      couponVariables((slug) => {
        const code = codeOf(slug);
        if (code === undefined) lacking.add(slug);
        return code ?? SAMPLE_CODE;
      }),
    );
    if (lacking.size === 0) return { rendered };

    // Another worker may have taken a pool's last code for this very send meanwhile.
    const codeNowOf = codesOf(app, send);
    const wanted = [...lacking]
      .filter((slug) => codeNowOf(slug) === undefined)
      .map((slug) => ({
        slug,
        pool: get(app.catalog, 'couponPools', slug),
      }));
    const hold = wanted.map(({ pool }) => holdFor(app, pool)).find(Boolean);
    if (hold) return { hold };

    // No revision is expected, so takers never contend. One that came too late is held next time round.
    const taker = takerOf(app, send);
    const entries = wanted.map(
      ({ slug, pool }): Entry => ({
        stream: couponStream(pool.id),
        fact: { type: 'CouponTaken', subject: pool.id, data: { taker, slug } },
      }),
    );
    await app.journal.appendMany(entries, SYSTEM_ACTOR);
  }
}

function holdFor({ models }: CouponDeps, pool: CouponPool): Hold | undefined {
  const stock = models.coupons.stockOf(pool.id);
  if (availableIn(stock) > 0) return undefined;
  const reason = whyUnavailable(pool, stock);
  return { code: 'NO_COUPON', reason, poolId: pool.id, until: Number.POSITIVE_INFINITY };
}
