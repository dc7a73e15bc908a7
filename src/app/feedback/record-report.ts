import type { Connection } from '../../domain/connection/connection.ts';
import { stableId } from '../../providers/digest.ts';
import type { Report } from '../../providers/provider.ts';
import { readClaim } from '../outbox/record.ts';
import { type FeedbackDeps, recordFeedback } from './record-feedback.ts';
import { sendIdIn } from './report-token.ts';

export interface Taken {
  /** How many facts were new. */
  readonly accepted: number;
  /** Why a mail changed nothing. It is no error, which would have the mail bounce in its turn. */
  readonly ignored?: string;
}

const ignored = (why: string): Taken => ({ accepted: 0, ignored: why });

/** The address is taken from Baton's own record, so a report can touch no one else's. */
export async function recordReport(
  app: FeedbackDeps,
  connection: Connection,
  report: Report | undefined,
): Promise<Taken> {
  if (!report) return ignored('This mail is no delivery report and no complaint.');

  const send = app.models.messages.table.get(sendIdIn(app, report.token) ?? '');
  const email = send && (await readClaim(app, send))?.address;
  if (!send || !email) return ignored('The report quotes no mail that Baton has a record of.');

  const fate = report.fateAt(email);
  if (!fate) return ignored("The report tells of no failure or complaint of the mail's recipient.");

  const id = `report-${stableId(send.id, fate.type)}`;
  const feedback = { ...fate, id, at: app.clock.now(), email, messageId: send.id };
  return { accepted: await recordFeedback(app, connection, [feedback]) };
}
