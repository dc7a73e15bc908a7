import type { Catalog } from '../catalog/catalog.ts';
import { deliveryStream } from '../log/streams.ts';
import type { Entry } from './entry.ts';

/** One place that an erased person was sent to. It holds ids alone, so it outlives the person. */
export interface SentTo {
  readonly connectionId: string;
  /** Absent where they were sent messages, and not put on a list. */
  readonly exportId?: string;
  readonly profileId?: string;
}

/** Where in the log the address is kept that a removal needs. */
export interface ReceiptPlace {
  readonly stream: string;
  readonly revision: number;
}

export type RemovalStatus = 'PENDING' | 'REMOVED' | 'BY_HAND';

export interface RemovalEventData {
  /** In the stream of erasures. With no `receiptAt`, there is nothing that Baton can take back. */
  RemovalOwed: SentTo & { readonly receiptAt?: ReceiptPlace };
  /** In a delivery stream named after the erasure, which is deleted when that is complete. */
  RemovalPending: SentTo & { readonly address: string | null; readonly receipt: object };
  /** In the stream of erasures. */
  RemovalSettled: SentTo & {
    readonly status: Exclude<RemovalStatus, 'PENDING'>;
    readonly note: string;
  };
}

/** What an entry leaves to do when its person is erased. Nothing, if they were never sent. */
export function removalOwedFor(
  catalog: Catalog,
  { exportId, profileId, receiptRevision: revision, isHeld }: Entry,
): RemovalEventData['RemovalOwed'] | undefined {
  const connectionId = catalog.exports.get(exportId)?.connectionId;
  if (connectionId === undefined || revision === undefined) return undefined;

  const receiptAt = isHeld ? { stream: deliveryStream(profileId), revision } : undefined;
  return { connectionId, exportId, profileId, receiptAt };
}
