import { get } from '../../domain/catalog/lookup.ts';
import { conflict } from '../../domain/common/refusal.ts';
import type { Send } from '../../domain/message/send.ts';
import { isSending } from '../../domain/trigger/opening.ts';
import type { Caller } from '../access/permissions.ts';
import { amendSends } from '../outbox/amend.ts';
import type { WriterDeps } from '../people/decide-for.ts';
import type { Basics, Reads } from '../services.ts';

type Deps = Basics & WriterDeps & Reads<'messages'>;

export interface ResendInput {
  readonly experience: string;
  /** Without them, all of the experience's. */
  readonly sends?: readonly string[] | null;
}

/** Whoever did get the message gets it twice. Consent and the target are checked again. */
export async function resendUnconfirmed(app: Deps, caller: Caller, input: ResendInput) {
  app.authorize(caller, 'edit');
  await app.models.runner.caughtUp();
  const experience = get(app.catalog, 'experiences', input.experience, 'experience');
  if (experience.origin === 'AUDIENCE' && !isSending(experience)) {
    throw conflict(`"${experience.name}" is not published to be sent.`, 'experience');
  }

  const chosen = input.sends && new Set(input.sends);
  const ids = app.models.messages.table
    .idsOf(experience.id, 'UNCONFIRMED')
    .filter((id) => chosen?.has(id) ?? true);
  const reason = 'It was not confirmed, and an editor asked for it to be sent again.';
  const reopening = ({ id: sendId, status }: Send) =>
    status === 'UNCONFIRMED'
      ? ({ type: 'SendReopened', data: { sendId, reason } } as const)
      : undefined;

  const count = await amendSends(app, ids, reopening, caller.name);
  caller.onOutcome?.(count > 0);
  return count;
}
