import type { Instant } from '../common/time.ts';
import type { Reason } from './reasons.ts';

/** An address to suppress. Without a time, it is suppressed as of now. */
export interface Wanted {
  readonly address: string;
  readonly reason: Reason;
  readonly at?: Instant;
}

/** What one line of a list comes to. */
export type Finding = { readonly line: number } & (Wanted | { readonly leftOut: string });

/** What adding some addresses did, or would do. */
export interface SuppressionReport {
  added: number;
  /** Those of `added` that came with no time which could be read. */
  undated: number;
  alreadyListed: number;
  /** With the first few lines of each. */
  readonly leftOut: { readonly reason: string; count: number; readonly lines: number[] }[];
}
