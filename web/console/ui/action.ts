import { notifications } from '@mantine/notifications';
import { useState } from 'react';
import { messageOf } from '../api/refusal.ts';

let lastNotice: string | undefined;

export function notify(message: string): void {
  // The latest good news replaces the last, so that a quick worker's page is not covered.
  if (lastNotice) notifications.hide(lastNotice);
  lastNotice = notifications.show({ message, color: 'green', role: 'status' });
}

/** Runs work that has no form, and tells how it went. */
export async function attempt(work: () => Promise<unknown>, done?: string): Promise<void> {
  try {
    await work();
    if (done) notify(done);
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
