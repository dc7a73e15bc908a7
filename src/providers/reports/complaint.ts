import type { Fate } from '../provider.ts';

/** These come by the same road as complaints, but no reader has objected to the mail. */
const NO_COMPLAINT = ['not-spam', 'auth-failure'];

/** What a report with this `Feedback-Type` (RFC 5965) means. */
export function complaintOf(feedbackType = 'abuse'): Fate | undefined {
  const kind = /[\w-]+/.exec(feedbackType.toLowerCase())?.[0] ?? '';
  if (NO_COMPLAINT.includes(kind)) return undefined;
  return { type: kind === 'opt-out' ? 'unsubscribe' : 'spam' };
}
