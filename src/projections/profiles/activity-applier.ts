import { hash } from 'node:crypto';
import type { Activity } from '../../domain/activity/activity.ts';
import { type Identifier, identifiersOf, type KeyOf } from '../../domain/activity/identifiers.ts';
import { type Resendable, resendIdsOf } from '../../domain/activity/resends.ts';
import type { Limits } from '../../domain/common/limits.ts';
import { wasErasedFrom, wouldUndoErasure } from '../../domain/identity/erasure.ts';
import { holderOf } from '../../domain/identity/graph.ts';
import { applyParting, type Parting, partingsFor } from '../../domain/identity/let-go.ts';
import { resolveIdentity } from '../../domain/identity/resolve.ts';
import { skipErasedSpans } from '../../domain/identity/shared-stream.ts';
import { heldAmong, otherSpellings } from '../../domain/identity/spellings.ts';
import { browserToRefold } from '../../domain/identity/tie-browser.ts';
import { activityStream } from '../../domain/log/streams.ts';
import { pruneCart } from '../../domain/profile/cart-steps.ts';
import { recordComputed, recordStatement, type Statement } from '../../domain/profile/fold.ts';
import { isOfOrder } from '../../domain/profile/orders.ts';
import { type PassedOver, passedOverIn } from '../../domain/profile/passed-over.ts';
import type { Profile } from '../../domain/profile/profile.ts';
import { statementIn } from '../../domain/profile/record-event.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import type { ReadDatabase } from '../database.ts';
import type { ErasedEvents } from '../erasures/erased-events.ts';
import { Table, withPrefix } from '../table.ts';
import type { BrowserViews } from './browser-views.ts';
import type { FieldRegistry } from './field-registry.ts';
import type { PassedOverLog } from './passed-over-log.ts';
import type { People } from './people.ts';
import type { Refolder } from './refolder.ts';

type ActivityEvent = StoredEvent & { readonly data: Activity };
type Identifiers = readonly [Identifier, ...Identifier[]];

interface ApplierDependencies {
  readonly people: People;
  readonly fields: FieldRegistry;
  readonly views: BrowserViews;
  readonly passedOver: PassedOverLog;
  readonly refolder: Refolder;
  readonly deleted: ErasedEvents;
  readonly keyOf: KeyOf;
  readonly limits: Limits;
  /** Takes an event that an erasure covers, and that reached the log after it. */
  onLeftover(event: StoredEvent): void;
}

/** A sender's id may hold anything, so only its hash is kept. */
function messageKey(key: string, messageId: string): string {
  return key + hash('sha256', messageId, 'base64url').slice(0, 16);
}

/** Resolves each activity into a profile, and folds what is believed of it into its facts. */
export class ActivityApplier {
  private readonly messageIds: Table<string, number>;
  /** What `prepare` has worked out of the event that is applied next. */
  private prepared: { named: Identifiers; partings: Parting[] } | undefined;

  constructor(
    database: ReadDatabase,
    private readonly dependencies: ApplierDependencies,
  ) {
    this.messageIds = new Table(database, { name: 'message_ids', keyType: 'TEXT' });
  }

  isResend(key: string, activity: Resendable): boolean {
    return resendIdsOf(activity).some((id) => this.messageIds.get(messageKey(key, id)));
  }

  forgetMessageIds(key: string): void {
    for (const [id] of this.messageIds.range(...withPrefix(key))) this.messageIds.delete(id);
  }

  forgetMessageId(key: string, activity: Resendable): void {
    const [id] = resendIdsOf(activity);
    if (id !== undefined) this.messageIds.delete(messageKey(key, id));
  }

  prepare(event: ActivityEvent): Promise<void> | undefined {
    const { people, refolder, keyOf } = this.dependencies;
    const named = identifiersOf(event.data, keyOf, event.metadata.subject);
    const identifiers = this.linking(event, named);
    const partings = partingsFor(people, event.data, identifiers);
    this.prepared = { named, partings };

    const spans = partings.flatMap(({ profile }) => profile.spans);
    spans.push(...(browserToRefold(people, event.data, identifiers)?.spans ?? []));
    return spans.length > 0 ? refolder.fetch(spans, event) : undefined;
  }

  /** Answers with the event's person, unless it is left out. */
  apply(event: ActivityEvent): Profile | undefined {
    const { people, refolder, views } = this.dependencies;
    if (!this.prepared) throw new Error('An activity was applied without being prepared.');
    const { named, partings } = this.prepared;
    this.prepared = undefined;

    if (!this.admit(event, named)) {
      refolder.release();
      return undefined;
    }
    for (const part of partings.flatMap((each) => applyParting(people, each)))
      refolder.refold(part);

    const identifiers = this.linking(event, named);
    const profile = this.resolve(event, identifiers);
    refolder.release();
    const statement = statementIn(event, profile);
    this.record(profile, statement);

    const cookie = identifiers.find(({ kind }) => kind === '_uid');
    if (cookie) views.note(cookie.key, event, named);
    const passedOver = passedOverIn(event.data, statement, profile);
    if (passedOver) this.notePassedOver(event, passedOver, profile);
    return profile;
  }

  /** The writer checks both too, but cannot know of a write that races its own. */
  private admit(event: ActivityEvent, named: Identifiers): boolean {
    const { people, onLeftover } = this.dependencies;
    const [{ key }] = named;
    if (wouldUndoErasure(people, event.data, named)) {
      if (wasErasedFrom(people, key) || !holderOf(people, key)) onLeftover(event);
      return false;
    }
    if (this.isResend(key, event.data)) return false;

    const [messageId] = resendIdsOf(event.data);
    if (messageId !== undefined) this.messageIds.set(messageKey(key, messageId), 1);
    return true;
  }

  /** A replay lacks an erased holder's events, and must not join others through what they held. */
  private linking({ data, position }: ActivityEvent, named: Identifiers): Identifiers {
    const { people, deleted, keyOf } = this.dependencies;
    const [anchor, ...others] = named;
    const mayJoin = ({ key }: Identifier) => {
      const place = { stream: activityStream(key), position };
      const shared = deleted.sharedAfter(place);
      return (
        !deleted.coversWhole(place) && shared.every(({ keepers }) => keepers.includes(anchor.key))
      );
    };
    return [
      anchor,
      ...[...others, ...heldAmong(people, otherSpellings(keyOf, data, named))].filter(mayJoin),
    ];
  }

  private resolve({ data: activity, position }: ActivityEvent, identifiers: Identifiers): Profile {
    const { people, deleted, keyOf, limits, refolder } = this.dependencies;
    for (const { key } of identifiers) {
      for (const stream of deleted.sharedAfter({ stream: activityStream(key), position })) {
        skipErasedSpans(people, stream);
      }
    }

    return resolveIdentity(people, {
      activity,
      identifiers,
      spellings: otherSpellings(keyOf, activity, identifiers),
      position,
      limits,
      refold: refolder.refold,
    });
  }

  private record(profile: Profile, statement: Statement): void {
    const { people, fields } = this.dependencies;
    const { activity, traits } = statement;
    const record = people.recorderFor(profile, activity);
    recordStatement(statement, fields.noting(record, activity));
    fields.note(traits, activity);
    if (activity.type === 'purchase') pruneCart(profile.facts, statement.cartId);

    for (const computation of fields.computed().values()) {
      recordComputed(statement, computation, (name, cell) => {
        record(name, cell);
        computation.prune(profile.facts);
        people.inputsChanged(profile, computation.field.inputs);
      });
      if (isOfOrder(activity) && computation.countsOrders(profile.facts)) {
        people.inputsChanged(profile, computation.field.inputs);
      }
    }
  }

  /** The name of a field that does not exist is a stranger's text, so it is left out. */
  private notePassedOver({ data, metadata }: ActivityEvent, what: PassedOver, { id }: Profile) {
    const fields = what.fields.filter((name) => this.dependencies.fields.definitionOf(name));
    this.dependencies.passedOver.add({
      ...what,
      fields,
      newFieldCount: what.fields.length - fields.length,
      at: metadata.at,
      source: data.source,
      eventType: data.type,
      profileId: id,
    });
  }
}
