import { notifications } from '@mantine/notifications';
import { useState } from 'react';
import { withOutcome } from '../api/outcome.ts';
import { messageOf } from '../api/refusal.ts';

let lastNotice: string | undefined;

export function notify(message: string, color = 'green'): void {
  // The latest good news replaces the last, so that a quick worker's page is not covered.
  if (lastNotice) notifications.hide(lastNotice);
  lastNotice = notifications.show({ message, color, role: 'status' });
}

/** What to say after a change, which may depend on the server's answer. */
export type Done<Result> = string | ((result: Result) => string);

/** Runs work, and says `done` unless the server found nothing to change. */
export async function announced<Result>(work: () => Promise<Result>, done?: Done<Result>) {
  const { result, changedNothing } = await withOutcome(work);
  if (done && changedNothing) notify('Nothing changed: it was already that way.', 'gray');
  else if (done) notify(typeof done === 'string' ? done : done(result));
  return result;
}

/** Runs work that has no form, and tells how it went. */
export async function attempt<Result>(
  work: () => Promise<Result>,
  done?: Done<Result>,
): Promise<void> {
  try {
    await announced(work, done);
  } catch (error) {
    notifications.show({ message: messageOf(error), color: 'red', autoClose: 15_000 });
  }
}

/** `attempt`, for a button that shows that it is busy. */
export function useAction<Args extends unknown[]>(
  work: (...args: Args) => Promise<unknown>,
  done?: string,
) {
  const [isBusy, setBusy] = useState(false);

  async function run(...args: Args): Promise<void> {
    setBusy(true);
    await attempt(() => work(...args), done);
    setBusy(false);
  }
  return { run, isBusy };
}
