// A pool's codes are a line. Each taker gets the next, in the order of the pool's stream.
import type { Instant } from '../common/time.ts';
import type { CouponPool } from './pool.ts';

/** Rows of a file that gave no code. */
export interface LeftOut {
  readonly reason: string;
  readonly count: number;
}

export interface Upload {
  readonly added: number;
  readonly duplicates: number;
  readonly leftOut: readonly LeftOut[];
}

/**
 * The subject of each is the pool. They are appended at any revision, and which code a taker got
 * follows from their order. So a change to how they are folded would hand codes out again.
 */
export interface CouponEventData {
  /** One that any pool already has, in either case of A to Z, is passed over. */
  CouponCodesAdded: { readonly codes: readonly string[] };
  CouponUploadFinished: Upload;
  /** `taker` is a keyed hash of a send. It gets nothing if it has a code, or none is available. */
  CouponTaken: { readonly taker: string; readonly slug: string };
  /** The next in line are never given, and the rest are known to be unused. */
  CouponsSetAside: { readonly count: number };
}

export interface Stock {
  readonly total: number;
  readonly given: number;
  readonly setAside: number;
  /** The log was restored, and lacks whatever was given after its backup was made. */
  readonly isInDoubt: boolean;
  readonly lastUpload?: Upload & { readonly at: Instant; readonly remaining: number };
}

export const NO_STOCK: Stock = { total: 0, given: 0, setAside: 0, isInDoubt: false };

export type StockStatus = 'READY' | 'LOW' | 'EMPTY' | 'IN_DOUBT';

/** The place in line of the code that is given next. */
export const nextOf = ({ given, setAside }: Stock) => given + setAside;
export const remainingIn = (stock: Stock) => stock.total - nextOf(stock);
export const availableIn = (stock: Stock) => (stock.isInDoubt ? 0 : remainingIn(stock));

export function lowMarkOf({ warnWhenLeft }: CouponPool, { lastUpload }: Stock): number {
  return warnWhenLeft ?? Math.ceil((lastUpload?.remaining ?? 0) / 10);
}

export function statusOf(pool: CouponPool, stock: Stock): StockStatus {
  if (stock.isInDoubt) return 'IN_DOUBT';
  if (remainingIn(stock) === 0) return 'EMPTY';
  return remainingIn(stock) <= lowMarkOf(pool, stock) ? 'LOW' : 'READY';
}

/** Why a message that needs one of its codes waits. */
export function whyUnavailable({ name }: CouponPool, stock: Stock): string {
  return stock.isInDoubt
    ? `The coupon pool "${name}" was restored from a backup, and waits to be told which of its codes are unused.`
    : `The coupon pool "${name}" has no codes left.`;
}

export interface Shortage {
  readonly pool: CouponPool;
  readonly available: number;
  readonly needed: number;
  readonly message: string;
}

export function shortageOf(pool: CouponPool, stock: Stock, needed: number): Shortage | undefined {
  const available = availableIn(stock);
  if (available >= needed) return undefined;

  const figure = (count: number) => count.toLocaleString('en-US');
  const message =
    available === 0
      ? `${whyUnavailable(pool, stock)} Messages that need one will wait.`
      : `The coupon pool "${pool.name}" has enough codes for ${figure(available)} of ` +
        `${figure(needed)} people. Once it is empty, messages that need one will wait.`;
  return { pool, available, needed, message };
}
