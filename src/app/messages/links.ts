// What a recipient's opens and clicks do. The signed token is their only credential.

import type { Origin } from '../../domain/activity/activity.ts';
import { KEY_LENGTH } from '../../domain/activity/identifiers.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import { channelOf } from '../../domain/channel/channel.ts';
import { notFound } from '../../domain/common/refusal.ts';
import { type LinkClaim, readLink } from '../../domain/content/link-token.ts';
import { BY_MACHINE } from '../../domain/decision/events.ts';
import { isUnsubscribeLink } from '../../domain/message/unsubscribe-link.ts';
import { currentIdentifier, type Profile } from '../../domain/profile/profile.ts';
import { stableId } from '../../providers/digest.ts';
import type { Caller } from '../access/permissions.ts';
import type { CollectDeps } from '../collection/collect.ts';
import { collect } from '../collection/collect.ts';
import type { OutcomeDeps } from '../decisions/outcomes.ts';
import { noteOutcome } from '../decisions/outcomes.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import { profileOf, readClaim } from '../outbox/record.ts';
import type { Basics, Reads, Uses } from '../services.ts';

export type LinkDeps = CollectDeps & OutcomeDeps & Uses<'publicUrl' | 'store'> & Reads<'messages'>;

/** Mail is forwarded and scanned, so a link vouches for no address, and revives no old one. */
const RECIPIENT: Caller = { name: SYSTEM_ACTOR, role: 'WRITE' };

const LOCAL_URL = /^https?:\/\/(localhost|127\.[\d.]+|0\.0\.0\.0|\[::1?\])(:|\/|$)/;

export const warnOnceOfLocalLinks = memoized(
  ({ publicUrl, logger }: Basics & Uses<'publicUrl'>) => {
    if (!LOCAL_URL.test(publicUrl)) return;
    logger.warn(
      `Links in mail lead to ${publicUrl}, where recipients cannot unsubscribe. Set BATON_PUBLIC_URL.`,
    );
  },
);

export function linkOf<Kind extends LinkClaim['kind']>(
  app: Uses<'hashKey'>,
  kind: Kind,
  token: string,
) {
  const link = readLink(app.hashKey, token);
  if (link?.kind !== kind) throw notFound('link', kind);
  return link as LinkClaim & { readonly kind: Kind };
}

export async function recordOpenOrClick(
  app: LinkDeps,
  link: LinkClaim & { readonly kind: 'open' | 'click' },
  { byMachine }: { byMachine: boolean },
): Promise<void> {
  const url = link.kind === 'click' ? link.url : undefined;
  if (isUnsubscribeLink(url)) return;
  if (byMachine) {
    await noteOutcome(app, link.messageId, BY_MACHINE[link.kind]);
    return;
  }

  const messageId = stableId(link.kind, link.messageId, url);

  if (await recordFor(app, link, { event: link.kind, messageId, url })) {
    await noteOutcome(app, link.messageId, link.kind, { url });
  }
}

/** Adds what a provider says of a message to its person's activity. */
export async function recordForSend(app: LinkDeps, messageId: string, event: object) {
  await recordFor(app, { kind: 'view', profileId: '', messageId }, event);
}

/** After an erasure, an id that comes from a cookie can be that of the device's next user. */
function recipientById(app: LinkDeps, profileId: string): Profile | undefined {
  const key = profileId.slice(0, KEY_LENGTH);
  const profile = profileOf(app, profileId);
  const isOwnId = profile?.identifiers.some((held) => held.key === key && held.kind !== '_uid');
  return isOwnId || app.models.profiles.people.link(key)?.erasedAt === undefined
    ? profile
    : undefined;
}

/** Whom a link was sent to. A test send has no recipient, nor has an erased person's. */
export async function recipientAt(app: LinkDeps, link: LinkClaim) {
  const { messages, runner } = app.models;
  await runner.caughtUp();
  const send = messages.table.get(link.messageId);
  // A restored log knows nothing of the mail sent since its backup, whose opt-outs still count.
  if (!send && link.kind !== 'unsubscribe') return undefined;
  const profile = send ? profileOf(app, send.profileId) : recipientById(app, link.profileId);
  return profile && { profile, send };
}

/** Records an event under the address that the message went to. Answers whether there is one. */
export async function recordFor(
  app: LinkDeps,
  link: LinkClaim,
  event: object,
  origin?: Pick<Origin, 'byLink' | 'signUp' | 'unconfirmed'>,
): Promise<boolean> {
  const { profile, send } = (await recipientAt(app, link)) ?? {};
  const [held] = profile?.identifiers ?? [];
  if (!profile || !held) return false;

  const channel = send?.channel ?? 'email';
  const address = send
    ? (await readClaim(app, send))?.address
    : currentIdentifier(profile, 'email')?.value;
  const identity =
    channelOf({ channel }).isMail && address ? { email: address } : { [held.kind]: held.value };
  const events = [{ ...event, ...identity, channel }];

  const { rejected } = await collect(app, RECIPIENT, events, {
    ...origin,
    source: 'sends',
    fromProvider: true,
    sendIdAt: () => link.messageId,
  });
  if (rejected[0]) throw new Error(`A link's event was refused: ${rejected[0].reason}`);
  return true;
}
