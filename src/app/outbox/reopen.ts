// Gives sends that had ended another try.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { get } from '../../domain/catalog/lookup.ts';
import { conflict } from '../../domain/common/refusal.ts';
import type { SendStatus } from '../../domain/message/send.ts';
import { isSending } from '../../domain/trigger/opening.ts';
import type { Caller } from '../access/permissions.ts';
import type { App } from '../app.ts';
import { decideFor } from '../people/decide-for.ts';
import { factOf } from './record.ts';

/** Their appends share a commit. */
const AT_ONCE = 64;

interface Reopening {
  /** A send that stands otherwise by now is left alone. */
  readonly from: SendStatus;
  readonly reason: string;
  readonly actor?: string;
}

/** Answers how many now wait. */
export async function reopenSends(app: App, ids: readonly string[], reopening: Reopening) {
  let count = 0;
  for (let start = 0; start < ids.length; start += AT_ONCE) {
    const some = ids.slice(start, start + AT_ONCE);
    const reopened = await Promise.all(some.map((id) => reopen(app, id, reopening)));
    count += reopened.filter(Boolean).length;
    await nextTurn();
  }
  return count;
}

async function reopen(app: App, sendId: string, { from, reason, actor }: Reopening) {
  const { table } = app.models.sends;
  const decided = await decideFor(app, table.get(sendId)?.profileId ?? '', () => {
    const send = table.get(sendId);
    const event = { type: 'SendReopened', data: { sendId, reason } } as const;
    return { facts: send?.status === from ? [factOf(send, event)] : [], actor };
  });
  return decided !== undefined && decided.facts.length > 0;
}

export interface ResendInput {
  readonly experience: string;
  /** Without them, all of the experience's. */
  readonly sends?: readonly string[] | null;
}

/** Whoever did get the message gets it twice. Consent and the target are checked again. */
export async function resendUnconfirmed(app: App, caller: Caller, input: ResendInput) {
  app.authorize(caller, 'edit');
  await app.models.runner.caughtUp();
  const experience = get(app.catalog, 'experiences', input.experience, 'experience');
  if (!isSending(experience)) {
    throw conflict(`"${experience.name}" is not published to be sent.`, 'experience');
  }

  const chosen = input.sends && new Set(input.sends);
  const ids = app.models.sends.table
    .idsOf(experience.id, 'UNCONFIRMED')
    .filter((id) => chosen?.has(id) ?? true);
  const reason = 'It was not confirmed, and an editor asked for it to be sent again.';
  const count = await reopenSends(app, ids, { from: 'UNCONFIRMED', reason, actor: caller.name });
  caller.onOutcome?.(count > 0);
  return count;
}
