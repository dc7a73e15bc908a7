export type EventType =
  | 'identify'
  | 'view'
  | 'click'
  | 'open'
  | 'bounce'
  | 'blocked'
  | 'sent'
  | 'delivered'
  | 'cart-add'
  | 'cart-remove'
  | 'checkout'
  | 'purchase'
  | 'refund'
  | 'register'
  | 'login'
  | 'logout'
  | 'account-create'
  | 'account-delete'
  | 'trial-start'
  | 'trial-end'
  | 'custom';

export type IdentifierKind =
  'userId' | 'customId' | 'customId2' | 'customId3' | 'username' | 'email' | 'emailHash' | '_uid';

type Identifiers = Record<IdentifierKind, string>;

/** At least one identifier. */
export type Identified = Partial<Identifiers> &
  { [Kind in IdentifierKind]: Pick<Identifiers, Kind> }[IdentifierKind];

export interface Item {
  sku?: string;
  name?: string;
  category?: string;
  /** The price of one. */
  value?: number;
  quantity?: number;
  [key: string]: unknown;
}

/** An event in the standard schema. Keys of your own are kept. */
export type BatonEvent = Identified & {
  event: EventType;
  /** What a `custom` event is called. */
  name?: string;
  /** Give your own, such as an order's number, and a repeat counts once across restarts too. */
  messageId?: string;
  timestamp?: Date | string | number;
  /** The person did not do it, so it does not make them active. */
  passive?: boolean;
  profile?: { consent?: Record<string, boolean | string>; [field: string]: unknown };
  item?: Item;
  items?: Item[];
  transaction?: { orderId?: string; total?: number; currency?: string; [key: string]: unknown };
  [key: string]: unknown;
};

export interface TransactionalMessage {
  /** The message's slug or id. */
  message: string;
  identity: { key: IdentifierKind | 'id'; value: string };
  /** What its templates see as `data`. */
  data?: Record<string, unknown>;
  /** Give your own, and a repeat sends nothing across restarts too. */
  idempotencyKey?: string;
}

export interface Send {
  id: string;
  status: 'WAITING' | 'SENDING' | 'SENT' | 'UNCONFIRMED' | 'FAILED' | 'SKIPPED';
  /** Why it is held, or was skipped. */
  code?: string;
  reason?: string;
}

export interface FlushResult {
  /** Baton has them. */
  delivered: number;
  /** They went to `onError`. */
  failed: number;
}
