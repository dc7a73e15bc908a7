import type { Vehicle } from '../../domain/experience/vehicle.ts';
import { isEvent } from '../../domain/log/events.ts';
import type { SendEventData } from '../../domain/message/events.ts';
import {
  closingRowIn,
  type MailboxHistory,
  REPEATED_SOFT_BOUNCES,
  refusalIdOf,
  SOFT_BOUNCE,
} from '../../domain/message/soft-bounces.ts';
import { isAccountTrouble } from '../../domain/message/streak.ts';
import { readPerson } from '../../projections/profiles/person-events.ts';
import { SYSTEM } from '../access/permissions.ts';
import { type CollectDeps, collect } from '../collection/collect.ts';
import { findProfile, identifierKey } from '../profiles/lookup.ts';
import type { Reads, Uses } from '../services.ts';

export type SoftBounceDeps = CollectDeps & Uses<'store'> & Reads<'messages'>;

const ORIGIN = { source: 'sends', fromProvider: true } as const;

/** For a mail server that refused a send for the state of its mailbox. */
export async function recordSoftRefusal(
  app: SoftBounceDeps,
  { connectionId }: Vehicle,
  { sendId, address: email }: SendEventData['SendClaimed'],
): Promise<void> {
  if (!email || isAccountTrouble(app.models.messages.streakOf(connectionId ?? ''))) return;

  const bounce = { ...SOFT_BOUNCE, email, channel: 'email', messageId: refusalIdOf(sendId) };
  await collect(app, SYSTEM, [bounce], { ...ORIGIN, sendIdAt: () => sendId });
  await closeIfBouncing(app, email);
}

/** It works from the log alone, so a second call, on any node, adds nothing. */
export async function closeIfBouncing(app: SoftBounceDeps, email: string): Promise<void> {
  const since = closingRowIn(await historyOf(app, email));
  if (since === undefined) return;

  const messageId = `soft-bounces:${since}`;
  await collect(
    app,
    SYSTEM,
    [{ ...REPEATED_SOFT_BOUNCES, email, channel: 'email', messageId }],
    ORIGIN,
  );
}

async function historyOf(app: SoftBounceDeps, email: string): Promise<MailboxHistory> {
  const identity = { key: 'email', value: email };
  const key = identifierKey(app, identity);
  const events = await readPerson(app.store, findProfile(app, identity)?.spans ?? []);

  const reports = events.flatMap((event) => {
    if (!isEvent(event, 'ActivityRecorded') || !event.data.fromProvider) return [];
    const { email: named } = event.data.identifiers;
    return named && app.keyOf('email', named) === key ? event.data : [];
  });
  const taken = events.flatMap((event) => {
    const send = isEvent(event, 'SendAccepted') && app.models.messages.table.get(event.data.sendId);
    const claim = send ? send.claimed : undefined;
    return send && claim && claim.addressKey === key ? [[send.id, claim.at] as const] : [];
  });
  return { reports, taken: new Map(taken) };
}
