import { HOUR_MS, type Instant } from '../../domain/common/time.ts';
import { UNTRUSTED_MAIL_STREAM } from '../../domain/log/streams.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import { untilWritten } from '../turns.ts';

type Deps = Basics & Uses<'journal' | 'turns'> & Reads<'messages'>;

/** Anyone can give a public key someone else's address, so mail to such addresses is rationed. */
export function isUnderCeiling({ models, clock, limits }: Basics & Reads<'messages'>): boolean {
  const since = clock.now() - HOUR_MS;
  const recent = models.messages.untrustedMail.times.filter((time) => time > since);
  return recent.length < limits.untrustedMailsPerHour;
}

/** When the oldest mail of the last hour stops counting. */
export function ceilingFreesAt({ models, clock }: Basics & Reads<'messages'>): Instant | undefined {
  const oldest = models.messages.untrustedMail.times.find((time) => time > clock.now() - HOUR_MS);
  return oldest && oldest + HOUR_MS;
}

/** Counts one mail against the ceiling, if there is room for it. */
export function countUntrustedMail(app: Deps): Promise<boolean> {
  const stream = UNTRUSTED_MAIL_STREAM;
  const fact = { type: 'UntrustedMailCounted', subject: stream, data: {} } as const;

  const attempt = async () => {
    if (!isUnderCeiling(app)) return false;
    const { revision } = app.models.messages.untrustedMail;
    return (await app.journal.append(stream, revision, [fact], SYSTEM_ACTOR)) || undefined;
  };
  return app.turns.take(stream, () => untilWritten(attempt));
}
