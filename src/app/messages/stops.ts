import { canonicalNumber } from '../../domain/channel/sms/reading.ts';
import { numberStream } from '../../domain/log/streams.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import type { Reads, Uses } from '../services.ts';

export type StopDeps = Uses<'journal'> & Reads<'messages'>;

export function keyOfNumber(app: Reads<'messages'>, number: string): string {
  return app.models.messages.stops.keyOf(canonicalNumber(number));
}

/** Logs a STOP or a START under the number's key. Answers whether it is news. */
export async function recordKeyword(
  app: StopDeps,
  type: 'NumberStopped' | 'NumberStarted',
  key: string,
  reportId: string,
): Promise<boolean> {
  if (app.models.messages.stops.hasReport(reportId)) return false;
  const fact = { type, subject: key, data: { reportId } };
  return app.journal.append(numberStream(key), 'any', [fact], SYSTEM_ACTOR);
}
