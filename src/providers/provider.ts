// What the job engine knows of an outside service. Adapters keep nothing but open connections, and
// never retry: a call acts once, and throws a `ProviderError` that says what to do next.
import type { ZodObject } from 'zod';
import type { Json, JsonObject } from '../domain/common/json.ts';
import type { Instant } from '../domain/common/time.ts';
import type { Choices } from '../domain/profile/consent.ts';
import type { Network } from './network/network.ts';
import type { DkimIdentity } from './sender-dns/dkim.ts';

export type Channel = 'web' | 'email' | 'sms' | 'push' | 'ads' | 'webhook';

/** The caller shows it, Baton sends each message, or Baton keeps a remote list up to date. */
export type Mode = 'show' | 'send' | 'sync';

/** Describes a settings object. `settings.ts` checks input against one and turns it into a form. */
export type SettingsSchema = ZodObject;

export interface Provider {
  readonly slug: string;
  readonly name: string;
  readonly channel: Channel;
  /** The first is the default. Each mode has the capability of the same name, below. */
  readonly modes: readonly [Mode, ...Mode[]];
  /** Absent when the provider needs no connection. */
  readonly connection?: Connector;
  readonly show?: { readonly detail: SettingsSchema };
  readonly send?: Sender;
  readonly sync?: Syncer;
  /** Reads what the provider says of texts. Throws a `Refusal` unless it is signed. */
  readonly parseTextReports?: (context: ProviderContext, callback: Callback) => TextReport[];
  /** Every campaign of the account, through all pages. An imported one is in `sync` mode. */
  readonly listCampaigns?: (context: ProviderContext) => AsyncIterable<RemoteCampaign>;
  /** One page of what happened since `cursor`, which is absent the first time. */
  readonly pullFeedback?: (
    context: ProviderContext,
    source: FeedbackSource,
    cursor?: JsonObject,
  ) => Promise<FeedbackPage>;
  /** Reads a request that the provider made to us. Throws a `Refusal` unless it is signed. */
  readonly parseFeedback?: (
    context: ProviderContext,
    callback: Callback,
  ) => Feedback[] | Promise<Feedback[]>;
  /** Reads a mail that came back. Anyone may have written it, so only its token is believed. */
  readonly readReport?: (source: Buffer) => Promise<Report | undefined>;
  /** What to do with the callback's URL, for whoever sets the connection up. */
  readonly callbackHelp?: string;
}

export interface ProviderContext {
  /** The connection's settings, decrypted, as `checkConnectionSettings` returned them. */
  readonly settings: JsonObject;
  readonly network: Network;
  readonly now: () => Instant;
  /** Where Baton is reached, for a provider that asks who is calling. */
  readonly publicUrl?: string;
  /** Where the provider can post to this connection, once Baton has a public URL. */
  readonly callbackUrl?: string;
  /** Aborting it ends the call with a retryable error. */
  readonly signal?: AbortSignal;
}

export interface Connector {
  readonly settings: SettingsSchema;
  /** Adds what a connection makes for itself, such as a key pair, where it is missing. */
  readonly complete?: (settings: JsonObject) => JsonObject | Promise<JsonObject>;
  /** The setting that holds a URL or host, so that a private one is refused when it is saved. */
  readonly addressSetting?: string;
  /** The secrets that never go to that address, and so may stay when it changes. */
  readonly localSecrets?: readonly string[];
  /** The keys that `complete` makes. They are each server's own, and stay out of its files. */
  readonly generatedSettings?: readonly string[];
  /** Only where Baton writes the mail's envelope itself: the key that it signs with, if any. */
  readonly dkim?: (settings: JsonObject) => DkimIdentity | undefined;
  /** Reaches no person. Resolves to a sentence on what was found. */
  readonly test: (context: ProviderContext) => Promise<string>;
}

export interface Named {
  readonly id: string;
  readonly slug: string;
  readonly name: string;
}

export interface Person {
  readonly profileId: string;
  /** The latest value of each kind: `userId`, `email`, `emailHash`, … */
  readonly identifiers: Readonly<Record<string, string>>;
  readonly consent: Choices;
  /** Profile fields. Adapters read only `firstName`, `lastName` and `phone`. */
  readonly fields: JsonObject;
}

// Sending

export interface Sender {
  /** An experience's detail, before and after its templates are rendered. */
  readonly detail: SettingsSchema;
  /** The receiver can tell a repeat by its id, so a message in doubt is tried again. */
  readonly isRepeatable?: true;
  /** It reports opens and clicks by links of its own, so Baton leaves a mail's links alone. */
  readonly tracksItself?: true;
  readonly deliver: (context: ProviderContext, message: Message) => Promise<Sent>;
}

export interface Message {
  /** The same on every try of this send, and on no other. Holds no personal data. */
  readonly id: string;
  /** When the send was decided: the same on every try. */
  readonly at: Instant;
  readonly experience: Named;
  /** Mail goes to `identifiers.email`. */
  readonly to: Person;
  /** A text goes to this number, in E.164. */
  readonly address?: string;
  /** The experience's detail, after `renderDetail` and, for mail, `trackMail`. */
  readonly content: JsonObject;
  /** Mail: where a one-click unsubscribe is posted. Transactional mail has none, nor need a test. */
  readonly unsubscribeUrl?: string;
  /** Mail: proves to `readReport`'s caller that a returned mail is this one. Never log it. */
  readonly reportToken?: string;
  /** Push: one browser's `PushSubscription.toJSON()`. Each browser takes its own message. */
  readonly subscription?: Json;
  readonly isTest?: true;
  /** It is no marketing, so the provider may neither track it nor apply its own opt-outs. */
  readonly isTransactional?: true;
}

export interface Sent {
  /** The provider's answer, safe to log. */
  readonly reply: string;
  /** The provider's name for the message, if it has one. */
  readonly externalId?: string;
}

// Syncing

/**
 * `add` and `remove` yield outcomes as they become known: record each lot before asking for the
 * next. After a throw, exactly those with no outcome are still due. Repeating a call is harmless.
 */
export interface Syncer {
  /** An export's settings, which are also the detail of an experience that syncs. */
  readonly settings: SettingsSchema;
  /** The most people in one call. */
  readonly batchSize: number;
  /** The names that fields may be mapped to, where there is a fixed set. */
  readonly mappedNames?: readonly string[];
  /** What the provider keeps of someone who was removed, for whoever has to erase them by hand. */
  readonly remains?: string;
  /** Finds or makes the remote list. Log the result: it is small and holds no secret. */
  readonly prepare: (context: ProviderContext, target: SyncTarget) => Promise<RemoteList>;
  /** Equal for targets that are sure to get one list. It calls nobody. */
  readonly targetKey: (target: SyncTarget) => string;
  /** Equal for two results of `prepare` exactly when they are one list. */
  readonly listKey: (list: RemoteList) => string;
  /** Yields an `Intent` for each person before the request that could put them on the list. */
  readonly add: SyncStep<Member, Outcome | Intent>;
  readonly remove: SyncStep<Leaver>;
}

export type SyncStep<Who, Result = Outcome> = (
  context: ProviderContext,
  list: RemoteList,
  people: readonly Who[],
) => AsyncIterable<readonly Result[]>;

export interface SyncTarget {
  readonly audience: Named;
  readonly purpose: 'TARGET' | 'SUPPRESS';
  /** As `checkExportSettings` returned them. */
  readonly settings: JsonObject;
  /** What `prepare` found the last time. */
  readonly known?: RemoteList;
}

/** Opaque: whatever the adapter needs to find its list again. */
export type RemoteList = JsonObject;

/** Opaque: what was sent for a person. It is personal data, so keep it where erasure reaches. */
export type Receipt = JsonObject;

export interface Change {
  readonly profileId: string;
  /** The same on every try of this entry or exit, and new when the person enters again. */
  readonly changeId: string;
  /** When Baton passes it on. */
  readonly at: Instant;
}

export interface Member extends Person, Change {
  /** The export's field mapping, applied: values under the provider's field names. */
  readonly mapped: JsonObject;
  /** The receipt of a `pending` outcome, to ask how it ended instead of starting again. */
  readonly pending?: Receipt;
  /** What a list that goes by profile id holds of them, if their address has changed since. */
  readonly previous?: Receipt;
}

/** A removal needs no profile, so it also works for someone who was erased. */
export interface Leaver extends Change {
  /** From the person's intent, or their `accepted` or `pending` outcome. */
  readonly receipt: Receipt;
  /** Absent for someone who no longer exists. */
  readonly consent?: Choices;
}

/** It is no outcome. Its receipt is enough to remove the person if the answer is lost. */
export interface Intent {
  readonly profileId: string;
  readonly status: 'intended';
  readonly receipt: Receipt;
}

export type Outcome = { readonly profileId: string } & (
  | { readonly status: 'accepted'; readonly receipt: Receipt }
  | { readonly status: 'removed' }
  /** For good: do not retry. The reason is safe to log. */
  | { readonly status: 'refused'; readonly reason: string }
  /**
   * The provider is still working. Repeat the call in a few seconds, with this receipt. A pending
   * add may turn into a removal; a pending removal must end before the person is added again.
   */
  | { readonly status: 'pending'; readonly receipt: Receipt }
);

// Importing

export interface RemoteCampaign {
  readonly externalId: string;
  readonly name: string;
  /** In the provider's own words. */
  readonly status: string;
  readonly ended: boolean;
  /** The detail of the experience that it becomes. */
  readonly detail: JsonObject;
}

// Feedback

export interface Feedback {
  /** The same whenever this fact is reported again, as it will be: use it as the `messageId`. */
  readonly id: string;
  /** `bounce` is final for the address; `blocked` is a failure that may pass. */
  readonly type: 'delivered' | 'open' | 'click' | 'bounce' | 'blocked' | 'unsubscribe' | 'spam';
  readonly at: Instant;
  readonly email: string;
  /** The `Message.id`, if Baton sent the mail. */
  readonly messageId?: string;
  /** The `RemoteCampaign.externalId`, if the provider sent it. */
  readonly externalId?: string;
  readonly url?: string;
  /** An open or a click that a scanner or a prefetcher made. */
  readonly byMachine?: true;
  /** The provider did not send the mail, because it already knew this of the address. */
  readonly wasDropped?: true;
  /** It was `blocked` by the state of the mailbox, such as a full one, and not for its sender. */
  readonly isSoftBounce?: true;
}

/** What became of a mail, apart from whose it was. */
export type Fate = Pick<Feedback, 'type' | 'isSoftBounce'>;

/** A delivery report or a complaint, as it came by mail. */
export interface Report {
  /** The `Message.reportToken` of the mail that it quotes. */
  readonly token: string | undefined;
  /** What it says of the mail to this address. A delay says nothing. */
  readonly fateAt: (address: string) => Fate | undefined;
}

/** A campaign gives opens, clicks and bounces; a list gives opt-outs. Each has its own cursor. */
export type FeedbackSource = { readonly externalId: string } | { readonly list: RemoteList };

export interface FeedbackPage {
  readonly feedback: readonly Feedback[];
  /** Save it once the feedback is stored. It holds no personal data. */
  readonly cursor: JsonObject;
  /** Pull again now, without waiting for the next round. */
  readonly more: boolean;
}

export interface TextReport {
  /** The same whenever this fact is reported again. */
  readonly id: string;
  /** `stop` and `start` are replies. With `refused`, the provider knows of a STOP that came before. */
  readonly type: 'stop' | 'start' | 'refused' | 'delivered' | 'bounce' | 'blocked';
  /** The person's. */
  readonly number: string;
  /** The `Message.id` of the text that it tells of. */
  readonly messageId?: string;
  /** The provider's code for a failure. */
  readonly code?: number;
}

export interface Callback {
  /** The query of the URL as it was received, with its `?`. */
  readonly search?: string;
  /** With lower-case names. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  /** The bytes as received: a signature does not survive parsing. */
  readonly body: Buffer;
}
