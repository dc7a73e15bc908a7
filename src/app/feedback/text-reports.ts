// What a provider reports of texts. It names a person only through a send, and never by a number.
import { SECOND_MS } from '../../domain/common/time.ts';
import type { TextReport } from '../../providers/provider.ts';
import { noteOutcome } from '../decisions/outcomes.ts';
import { recordForSend } from '../messages/links.ts';
import { keyOfNumber, recordKeyword, type StopDeps } from '../messages/stops.ts';

export type TextReportDeps = Parameters<typeof recordForSend>[0] & StopDeps;

/** Well within the 15 seconds that Twilio waits for an answer. */
const ANSWER_WAIT_MS = 5 * SECOND_MS;

export async function recordTextReports(app: TextReportDeps, reports: readonly TextReport[]) {
  for (const report of reports) {
    const { id, type, number } = report;
    const key = keyOfNumber(app, number);
    if (type === 'start') await recordKeyword(app, 'NumberStarted', key, id);
    else if (type === 'refused') await recordKeyword(app, 'NumberStopped', key, id);
    else if (type === 'stop') await recordStop(app, key, id);
    else await recordStatus(app, report);
  }
}

/** A reply names no text, so it counts against the last one. */
async function recordStop(app: TextReportDeps, key: string, reportId: string) {
  const { stops, table } = app.models.messages;
  const wasOpen = stops.stoppedAt(key) === undefined;
  const isNew = await recordKeyword(app, 'NumberStopped', key, reportId);
  const last = isNew && wasOpen && table.lastSentTo(key);
  if (!last) return;

  const event = { event: 'custom', name: 'sms-stop', passive: true, messageId: reportId };
  await recordForSend(app, last.id, event);
  if (last.policy === 'MARKETING') await noteOutcome(app, last.id, 'unsubscribe');
}

async function recordStatus(app: TextReportDeps, { id, type, messageId, code }: TextReport) {
  if (!messageId) return;
  await answered(app, messageId);

  // The event `bounce` would speak of the person's mailbox.
  const event = type === 'delivered' ? { event: type } : { event: 'blocked', errorCode: code };
  await recordForSend(app, messageId, { ...event, messageId: id });
  if (type !== 'delivered') await noteOutcome(app, messageId, type === 'bounce' ? type : 'block');
}

/** A report can overtake the record of the provider's answer, and it does not come twice. */
async function answered(app: TextReportDeps, sendId: string): Promise<void> {
  const { table, steps } = app.models.messages;
  if (table.get(sendId)?.status !== 'SENDING') return;

  await new Promise<void>((resolve) => {
    const finish = () => {
      stopListening();
      clearTimeout(timer);
      resolve();
    };
    const stopListening = steps.add(({ send }) => send.id === sendId && finish());
    const timer = setTimeout(finish, ANSWER_WAIT_MS);
  });
}
