import { setImmediate as nextTurn } from 'node:timers/promises';
import type { SendEvent } from '../../domain/message/events.ts';
import type { Send } from '../../domain/message/send.ts';
import type { WriterDeps } from '../people/decide-for.ts';
import { decideFor } from '../people/decide-for.ts';
import type { Reads } from '../services.ts';
import { factOf } from './record.ts';

/** Their appends share a commit. */
const AT_ONCE = 64;

/** Logs a step for each send for which `stepFor` gives one as it now stands. Answers how many. */
export async function amendSends(
  app: WriterDeps & Reads<'messages'>,
  ids: readonly string[],
  stepFor: (send: Send) => SendEvent | undefined,
  actor?: string,
): Promise<number> {
  const { table } = app.models.messages;
  const amend = (id: string) =>
    decideFor(app, table.get(id)?.profileId ?? '', () => {
      const send = table.get(id);
      const step = send && stepFor(send);
      return { facts: step ? [factOf(send, step)] : [], actor };
    });

  let count = 0;
  for (let start = 0; start < ids.length; start += AT_ONCE) {
    const amended = await Promise.all(ids.slice(start, start + AT_ONCE).map(amend));
    count += amended.filter((decided) => decided?.facts.length).length;
    await nextTurn();
  }
  return count;
}
