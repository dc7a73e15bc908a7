// What use cases can ask for. Each names its own share, so a signature says what it may touch.
import type { Logger } from 'pino';
import type { KeyOf } from '../domain/activity/identifiers.ts';
import type { Catalog } from '../domain/catalog/catalog.ts';
import type { Command, Context } from '../domain/catalog/context.ts';
import type { ConfigEvent } from '../domain/catalog/events.ts';
import type { Limits } from '../domain/common/limits.ts';
import type { Instant } from '../domain/common/time.ts';
import type { Random } from '../domain/decision/learning.ts';
import type { Restore } from '../domain/settings/settings.ts';
import type { Views } from '../projections/views.ts';
import type { Network } from '../providers/network/network.ts';
import type { LogReader } from '../store/event-store.ts';
import type { Caller, Permission } from './access/permissions.ts';
import type { Clock } from './clock.ts';
import type { Intake } from './collection/intake.ts';
import type { FeedOptions, Source } from './feed.ts';
import type { JobBoard } from './jobs/job-board.ts';
import type { Journal } from './journal.ts';
import type { Loop } from './reactors/reactor-loop.ts';
import type { Turns } from './turns.ts';
import type { Vault } from './vault.ts';

/** The configuration, the time and the caller's rights. It changes nothing, and holds no person. */
export interface Basics {
  /** For use cases that have checked their caller. */
  readonly catalog: Catalog;
  readonly clock: Clock;
  readonly limits: Limits;
  readonly logger: Logger;
  authorize(caller: Caller, permission: Permission): void;
  /** The configuration now, or as it was recorded at `asOf`. */
  read(caller: Caller, asOf?: Instant | null): Catalog;
  contextFor(caller: Caller): Context;
  /** A subscription, which ends if the caller's key is revoked or the caller falls behind. */
  feed<T>(caller: Caller, source: Source<T>, options?: FeedOptions<T>): AsyncIterableIterator<T>;
}

/** Read-only views of the named read models. */
export interface Reads<Name extends keyof Views> {
  readonly models: Pick<Views, Name>;
}

export type Uses<Name extends keyof Services> = Pick<Services, Name>;

export interface Services {
  /**
   * Decides a command on the catalog, and appends all that follows at the revision it read.
   * Unless a permission is named, an editor may run it, and so may a drafter if it changes only drafts.
   */
  change(caller: Caller, command: Command, permission?: Permission): Promise<Changed>;
  /** `change`, for a command that makes an object. A repeat under an idempotency key makes none. */
  create(caller: Caller, command: Command, permission?: Permission): Promise<Created>;
  readonly store: LogReader;
  readonly journal: Journal;
  readonly turns: Turns;
  readonly intake: Intake;
  readonly jobs: JobBoard;
  readonly reactors: readonly Loop[];
  readonly random: Random;
  readonly network: Network;
  readonly vault: Vault;
  readonly hashKey: Buffer;
  readonly keyOf: KeyOf;
  /** What signs identity tokens, if the operator has chosen it. */
  readonly identitySecret: string | undefined;
  /** Where people and providers reach Baton, for links and callbacks. It has no final slash. */
  readonly publicUrl: string;
  /** Without one, `publicUrl` is only where the server listens, which no recipient can reach. */
  readonly hasPublicUrl: boolean;
  readonly restore: Restore | undefined;
  readonly logId: string;
  /** The only folder under which exports write, if the operator has chosen one. */
  readonly exportDir: string | undefined;
}

export interface Changed {
  /** The catalog with the change in it. */
  readonly catalog: Catalog;
  /** Empty if the command found nothing to change. */
  readonly events: readonly ConfigEvent[];
}

export interface Created {
  readonly catalog: Catalog;
  readonly id: string;
  /** An earlier request with the same idempotency key made it. */
  readonly isRepeat: boolean;
}
