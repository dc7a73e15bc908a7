import type { Logger } from 'pino';
import { identifierKeys, type KeyOf } from '../domain/activity/identifiers.ts';
import type { Catalog } from '../domain/catalog/catalog.ts';
import { type Command, type Context, runCommand } from '../domain/catalog/command.ts';
import { after, createdId } from '../domain/catalog/context.ts';
import type { Limits } from '../domain/common/limits.ts';
import type { Instant } from '../domain/common/time.ts';
import type { Random } from '../domain/decision/learning.ts';
import { transitionOf } from '../domain/history/transition.ts';
import { CONFIG_STREAM } from '../domain/log/streams.ts';
import type { Restore } from '../domain/settings/settings.ts';
import type { ReadModels } from '../projections/open-read-models.ts';
import type { Network } from '../providers/network/network.ts';
import { PROVIDER_SLUGS } from '../providers/registry.ts';
import { traitsOf } from '../providers/traits.ts';
import type { EventStore, IdempotencyStamp } from '../store/event-store.ts';
import { authorize, type Caller, type Permission, unauthenticated } from './access/permissions.ts';
import { isStillSignedIn } from './access/sessions.ts';
import { measureAhead } from './audiences/thresholds.ts';
import type { Clock } from './clock.ts';
import { Intake } from './collection/intake.ts';
import { checkMayChange } from './configuration/drafts.ts';
import { Feed, type FeedOptions, type Source } from './feed.ts';
import { alreadyDone, checkIsRepeat, stampOf } from './idempotency.ts';
import { newId } from './ids.ts';
import { JobBoard } from './jobs/job-board.ts';
import { bindKind, type JobKind } from './jobs/job-kind.ts';
import { Journal } from './journal.ts';
import { guardSends } from './messages/guard.ts';
import type { OpenLog } from './open-log.ts';
import type { Reactor } from './reactors/reactor.ts';
import { type Loop, ReactorLoop } from './reactors/reactor-loop.ts';
import type { Basics, Changed, Created, Services } from './services.ts';
import { Turns, untilWritten } from './turns.ts';
import type { Vault } from './vault.ts';

export interface AppParts extends OpenLog {
  readonly store: EventStore;
  readonly models: ReadModels;
  readonly clock: Clock;
  readonly random: Random;
  readonly limits: Limits;
  readonly logger: Logger;
  readonly network: Network;
  readonly publicUrl: string;
  readonly hasPublicUrl: boolean;
  readonly identitySecret?: string;
  readonly exportDir?: string;
  readonly nodeId: string;
  readonly jobKinds: readonly JobKind<App>[];
  readonly reactors: readonly Reactor<App>[];
}

/** The services of one node. The transports hold it, and give it to use cases that each see a part. */
export class App implements Basics, Services {
  readonly store: EventStore;
  readonly models: ReadModels;
  readonly clock: Clock;
  readonly random: Random;
  readonly limits: Limits;
  readonly logger: Logger;
  readonly network: Network;
  publicUrl: string;
  hasPublicUrl: boolean;
  readonly identitySecret: string | undefined;
  readonly logId: string;
  readonly exportDir: string | undefined;
  readonly restore: Restore | undefined;
  readonly vault: Vault;
  readonly hashKey: Buffer;
  readonly keyOf: KeyOf;
  readonly journal: Journal;
  readonly intake: Intake;
  readonly jobs: JobBoard;
  readonly reactors: readonly Loop[];
  readonly turns = new Turns();

  constructor(parts: AppParts) {
    this.store = parts.store;
    this.models = parts.models;
    this.clock = parts.clock;
    this.random = parts.random;
    this.limits = parts.limits;
    this.logger = parts.logger;
    this.network = parts.network;
    this.publicUrl = parts.publicUrl;
    this.hasPublicUrl = parts.hasPublicUrl;
    this.identitySecret = parts.identitySecret;
    this.logId = parts.logId;
    this.exportDir = parts.exportDir;
    this.restore = parts.restore;
    this.vault = parts.vault;
    this.hashKey = parts.hashKey;
    this.keyOf = identifierKeys(parts.hashKey);
    this.journal = new Journal(parts.store, parts.models.runner, parts.clock);
    this.intake = new Intake(parts.limits);
    parts.models.erasures.requests.add(() => this.intake.forgetRejections());
    const kinds = parts.jobKinds.map((kind) => bindKind<App>(kind, this));
    this.jobs = new JobBoard(this, kinds, parts.nodeId);
    this.reactors = parts.reactors.map((reactor) => new ReactorLoop<App>(this, reactor));
  }

  get catalog(): Catalog {
    return this.models.catalog.current;
  }

  authorize(caller: Caller, permission: Permission): void {
    if (!isStillSignedIn(this, caller)) throw unauthenticated('Your session has ended.');
    authorize(this.catalog, caller, permission);
  }

  read(caller: Caller, asOf?: Instant | null): Catalog {
    this.authorize(caller, 'read');
    return asOf === null || asOf === undefined ? this.catalog : this.models.catalog.asOf(asOf);
  }

  async change(
    caller: Caller,
    command: Command,
    permission: Permission = 'draft',
  ): Promise<Changed> {
    const changed = await this.commit(caller, command, permission);
    caller.onOutcome?.(changed.events.length > 0);
    return changed;
  }

  /**
   * An idempotency key is looked up at the revision that the append expects,
   * so of two nodes that get the same request, one makes the object.
   */
  async create(
    caller: Caller,
    command: Command,
    permission: Permission = 'draft',
  ): Promise<Created> {
    const stamp = stampOf(this.hashKey, caller);
    const firstTime = () => stamp && this.models.catalog.createdUnder(stamp.key);
    const once: Command = (context) => (firstTime() ? [] : command(context));
    const { catalog, events } = await this.commit(caller, once, permission, stamp);

    const first = events.length === 0 ? firstTime() : undefined;
    if (stamp && first) {
      checkIsRepeat(stamp, first.metadata.idempotency);
      const { after: made } = transitionOf(catalog, catalog, first.metadata.subject);
      if (made.deletedAt != null) throw alreadyDone('what it made has since been deleted');
    }
    caller.onOutcome?.(true);
    return { catalog, id: first?.metadata.subject ?? createdId(events), isRepeat: Boolean(first) };
  }

  private commit(
    caller: Caller,
    command: Command,
    permission: Permission,
    stamp?: IdempotencyStamp,
  ): Promise<Changed> {
    const attempt = async (): Promise<Changed | undefined> => {
      // A refusal, too, must rest on what other nodes have already acknowledged.
      await this.models.runner.caughtUp();
      this.authorize(caller, permission);

      const { revision } = this.models.catalog;
      const context = this.contextFor(caller);
      const events = runCommand(command, context);
      if (events.length === 0) return { catalog: this.catalog, events };

      const next = after(context, events).catalog;
      if (permission === 'draft') checkMayChange(this, caller, context.catalog, next);
      // The change is decided again, so that it is dated after its thresholds.
      if (await measureAhead(this, next)) return undefined;

      await guardSends(this, caller, next, context.now);
      const isWritten = await this.journal.append(
        CONFIG_STREAM,
        revision,
        events,
        caller.name,
        context.now,
        stamp,
      );
      return isWritten ? { catalog: this.catalog, events } : undefined;
    };

    return this.turns.take(CONFIG_STREAM, () => untilWritten(attempt));
  }

  contextFor(caller: Caller): Context {
    return {
      catalog: this.catalog,
      now: this.clock.now(),
      actor: caller.name,
      limits: this.limits,
      providerSlugs: PROVIDER_SLUGS,
      newId,
      fieldOf: (name) => this.models.profiles.fields.definitionOf(name),
      providerOf: traitsOf,
      lastOccurrenceOf: (id) => this.models.broadcasts.lastStarted(id),
      wasDelivered: (id) => this.models.decisions.tallies.of(id).trials > 0,
    };
  }

  feed<T>(caller: Caller, source: Source<T>, options?: FeedOptions<T>): AsyncIterableIterator<T> {
    const check = () => this.authorize(caller, 'read');
    check();
    return new Feed(source, this.limits, check, options);
  }
}
