// What a stretch of the log adds to an export.
import { toIso } from '../../domain/common/time.ts';
import { isEvent } from '../../domain/log/events.ts';
import { isSendEvent } from '../../domain/message/events.ts';
import type { StoredEvent } from '../../store/event-store.ts';
import { type OwnerDeps, ownedActivity } from '../profiles/activity-feed.ts';
import type { Basics, Reads } from '../services.ts';
import type { RowOf } from './tables.ts';

export type RowDeps = Basics & OwnerDeps & Reads<'messages'>;

const ENDINGS = ['SendAccepted', 'SendRefused', 'SendSkipped', 'SendUnconfirmed'];

export function eventRows(app: RowDeps, stored: StoredEvent): RowOf<'events'>[] {
  const activity = ownedActivity(app, stored);
  if (!activity || !isEvent(stored, 'ActivityRecorded')) return [];

  const row = {
    event_id: activity.id,
    identity_id: activity.identityId,
    type: activity.type,
    name: activity.name,
    occurred_at: toIso(activity.at),
    recorded_at: toIso(activity.recordedAt),
    source: activity.source,
    untrusted: activity.untrusted,
    import_id: activity.importId,
    message_id: stored.data.sendId,
    event: activity.data,
  };
  return [row];
}

/** A message is written when it has ended. `seen` holds those of this batch. */
export function messageRows(
  app: RowDeps,
  event: StoredEvent,
  seen: Set<string>,
): RowOf<'messages'>[] {
  if (!isSendEvent(event) || !ENDINGS.includes(event.type)) return [];
  const send = app.models.messages.table.get(event.data.sendId);
  if (send?.endedAt !== event.metadata.at || seen.has(send.id)) return [];
  seen.add(send.id);

  const row = {
    message_id: send.id,
    identity_id: send.profileId,
    experience_id: send.experienceId,
    experience: app.catalog.experiences.get(send.experienceId)?.name,
    origin: send.origin,
    policy: send.policy,
    channel: send.channel,
    status: send.status,
    code: send.code,
    queued_at: toIso(send.queued.at),
    ended_at: toIso(event.metadata.at),
  };
  return [row];
}

export function undoRows(event: StoredEvent): RowOf<'removals'>[] {
  return isEvent(event, 'ImportUndone')
    ? [{ kind: 'undo', import_id: event.metadata.subject }]
    : [];
}
