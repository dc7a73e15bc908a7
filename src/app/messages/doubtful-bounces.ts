// Release 0.1 took most refusals of a recipient for hard bounces, such as a server's daily limit.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { normalizeIdentifier } from '../../domain/activity/identifiers.ts';
import { type Instant, MINUTE_MS } from '../../domain/common/time.ts';
import { holderOf } from '../../domain/identity/graph.ts';
import type { Send } from '../../domain/message/send.ts';
import { BOUNCE_RETRACTED } from '../../domain/profile/consent.ts';
import { refusalQuotedIn } from '../../providers/smtp/failure.ts';
import { culpritOf } from '../../providers/smtp/refusals.ts';
import type { Caller } from '../access/permissions.ts';
import { collectInBatches } from '../collection/bulk.ts';
import type { ImportDeps } from '../collection/imports.ts';
import { type Page, type PageRequest, pageOf } from '../paging.ts';
import type { Reads } from '../services.ts';

type Deps = ImportDeps & Reads<'messages' | 'runner' | 'triggers'>;

const SENDS_A_TURN = 200;
/** The bounce was logged right after the refusal. A later one has another cause. */
const BOUNCE_LAG_MS = MINUTE_MS;

/** An address that is closed on a reply which does not say that its mailbox is gone. */
export interface DoubtfulBounce {
  /** The send that was refused. */
  readonly id: string;
  readonly profileId: string;
  readonly email: string;
  readonly reply: string;
  readonly bouncedAt: Instant;
}

export async function listDoubtfulBounces(
  app: Deps,
  caller: Caller,
  request: PageRequest,
): Promise<Page<DoubtfulBounce>> {
  app.authorize(caller, 'seePeople');
  return pageOf(await doubtfulBounces(app), request, app.limits);
}

/** Takes back the bounce, and grants nothing: an opt-out stays. Answers how many it reopened. */
export async function reopenAddresses(
  app: Deps,
  caller: Caller,
  emails?: readonly string[] | null,
): Promise<number> {
  app.authorize(caller, 'edit');
  await app.models.runner.caughtUp();
  const chosen = emails && new Set(emails.map((email) => normalizeIdentifier('email', email)));

  const retractions = (await doubtfulBounces(app))
    .filter(({ email }) => chosen?.has(email) ?? true)
    .map(({ id, email }) => ({
      event: 'custom',
      name: BOUNCE_RETRACTED,
      passive: true,
      email,
      messageId: `${BOUNCE_RETRACTED}:${id}`,
    }));
  const options = { source: 'sends', fromProvider: true } as const;
  const { accepted } = await collectInBatches(app, caller, retractions, options);
  caller.onOutcome?.(accepted > 0);
  return accepted;
}

async function doubtfulBounces(app: Deps): Promise<DoubtfulBounce[]> {
  const { table } = app.models.messages;
  const { history } = app.models.triggers;
  const failedIds = [...history.versions.keys()].flatMap((id) => table.idsOf(id, 'FAILED'));
  const byEmail = new Map<string, DoubtfulBounce>();

  for (const [index, id] of failedIds.entries()) {
    const send = table.get(id);
    const bounce = send && doubtfulBounceOf(app, send);
    if (bounce) byEmail.set(bounce.email, bounce);
    if (index % SENDS_A_TURN === 0) await nextTurn();
  }
  return [...byEmail.values()];
}

function doubtfulBounceOf({ models }: Deps, send: Send): DoubtfulBounce | undefined {
  const { id, profileId, claimed, endedAt = 0 } = send;
  const key = claimed?.addressKey;
  const reply = refusalQuotedIn(send.reply ?? '');
  if (!key || !reply || !models.profiles.isResend(key, { messageId: `bounce:${id}` }))
    return undefined;

  const held = holderOf(models.profiles.people, key)?.identifiers.find((each) => each.key === key);
  const bouncedAt = held?.consent?.['email.bounced'];
  if (!held || bouncedAt === undefined || bouncedAt > endedAt + BOUNCE_LAG_MS) return undefined;

  const isKnownDead = models.messages.table
    .toAddress(key)
    .some((other) => culpritOf(refusalQuotedIn(other.reply ?? '') ?? '') === 'mailbox');
  return isKnownDead ? undefined : { id, profileId, email: held.value, reply, bouncedAt };
}
