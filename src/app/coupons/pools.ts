import { setImmediate as nextTurn } from 'node:timers/promises';
import { integerBetween } from '../../domain/catalog/input.ts';
import { allLive, get, getAny } from '../../domain/catalog/lookup.ts';
import { folded, validCodes } from '../../domain/coupon/codes.ts';
import { createPool, type PoolInput } from '../../domain/coupon/commands.ts';
import type { CouponPool } from '../../domain/coupon/pool.ts';
import {
  type LeftOut,
  remainingIn,
  type Shortage,
  type StockStatus,
  shortageOf,
  statusOf,
  type Upload,
} from '../../domain/coupon/stock.ts';
import { usersOf } from '../../domain/coupon/usage.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { couponStream } from '../../domain/log/streams.ts';
import { readCodes } from '../../files/coupon-codes.ts';
import { Workspace } from '../../files/workspace.ts';
import { whenCurrent } from '../../projections/catching-up.ts';
import type { Caller } from '../access/permissions.ts';
import { receive } from '../collection/file-upload.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'create' | 'journal' | 'turns'> & Reads<'coupons' | 'runner'>;

/** The longest codes fit every store this many at a time. */
const CODES_AN_EVENT = 1_000;

export async function createCouponPool(
  app: Deps,
  caller: Caller,
  input: PoolInput & { readonly codes: readonly string[] },
): Promise<CouponPool> {
  app.authorize(caller, 'edit');
  const codes = validCodes(input.codes, app.limits);
  const { catalog, id } = await app.create(caller, createPool(input));

  // A repeat of a request that was cut short adds the rest.
  const { lastUpload } = await whenCurrent(async () => app.models.coupons.stockOf(id));
  if (codes.length > 0 && !lastUpload) await add(app, caller, id, codes);
  return getAny(catalog, 'couponPools', id);
}

export async function addCodes(app: Deps, caller: Caller, id: string, sent: readonly string[]) {
  const pool = await poolToEdit(app, caller, id);
  const upload = await add(app, caller, pool.id, validCodes(sent, app.limits));
  caller.onOutcome?.(upload.added > 0);
  return upload;
}

/** The whole file is read before any code is added. */
export async function addCodesOfFile(
  app: Deps,
  caller: Caller,
  id: string,
  bytes: AsyncIterable<Uint8Array>,
): Promise<Upload> {
  const pool = await poolToEdit(app, caller, id);
  const workspace = new Workspace(app.limits.fileBytes);
  try {
    const file = await receive(app, { name: 'codes', bytes, options: {} }, workspace);
    const { codes, leftOut } = await readCodes(file, app.limits, workspace);
    return await add(app, caller, pool.id, codes, leftOut);
  } finally {
    await workspace.close();
  }
}

/** Without a count, all that remain. */
export async function setAside(app: Deps, caller: Caller, id: string, wanted?: number | null) {
  const pool = await poolToEdit(app, caller, id);
  const stock = app.models.coupons.stockOf(pool.id);
  const remaining = remainingIn(stock);
  const count = integerBetween('count', wanted ?? remaining, 0, remaining);

  const isChange = count > 0 || stock.isInDoubt;
  if (isChange)
    await log(app, caller, { type: 'CouponsSetAside', subject: pool.id, data: { count } });
  caller.onOutcome?.(isChange);
  return pool;
}

/** The pools that cannot give this many people a code each. */
export function shortagesOf(app: Reads<'coupons'>, pools: readonly CouponPool[], people: number) {
  return pools.flatMap(
    (pool): Shortage | [] => shortageOf(pool, app.models.coupons.stockOf(pool.id), people) ?? [],
  );
}

/** Of each pool that a message in use names. */
export function couponStatuses({ catalog, models }: Basics & Reads<'coupons'>): StockStatus[] {
  return allLive(catalog, 'couponPools')
    .filter((pool) => usersOf(catalog, pool).length > 0)
    .map((pool) => statusOf(pool, models.coupons.stockOf(pool.id)));
}

async function poolToEdit(app: Deps, caller: Caller, id: string): Promise<CouponPool> {
  app.authorize(caller, 'edit');
  await app.models.runner.caughtUp();
  return get(app.catalog, 'couponPools', id);
}

function add(
  app: Deps,
  caller: Caller,
  subject: string,
  sent: readonly string[],
  leftOut: readonly LeftOut[] = [],
): Promise<Upload> {
  return app.turns.take('coupon-codes', async () => {
    const coupons = await whenCurrent(async () => app.models.coupons);
    let added = 0;

    for (let start = 0; start < sent.length; start += CODES_AN_EVENT) {
      const part = sent.slice(start, start + CODES_AN_EVENT);
      const seen = new Set<string>();
      const isFirst = (code: string) => seen.size < seen.add(folded(code)).size;
      const codes = part.filter((code) => isFirst(code) && !coupons.has(code));

      added += codes.length;
      if (codes.length > 0)
        await log(app, caller, { type: 'CouponCodesAdded', subject, data: { codes } });
      await nextTurn();
    }

    const data = { added, duplicates: sent.length - added, leftOut };
    if (added > 0) await log(app, caller, { type: 'CouponUploadFinished', subject, data });
    return data;
  });
}

async function log({ journal }: Deps, caller: Caller, fact: LogFact): Promise<void> {
  await journal.append(couponStream(fact.subject), 'any', [fact], caller.name);
}
