// A restored log knows nothing of what was sent, or of who opted out, after its backup was made.
import type { Instant } from '../../domain/common/time.ts';
import { endRestorePause } from '../../domain/settings/commands.ts';
import type { Settings } from '../../domain/settings/settings.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Uses } from '../services.ts';

type Deps = Basics & Uses<'change' | 'restore'>;

const PAUSED = 'Baton was restored from a backup, and waits for an admin to resume sending.';

/** When the restore paused sending and exports, unless they have been resumed. */
export function pausedSince({ restore, catalog }: Basics & Uses<'restore'>): Instant | undefined {
  const isResumed = restore?.id === catalog.settings.resumedRestoreId;
  return isResumed ? undefined : restore?.pausedAt;
}

export function restorePause(app: Basics & Uses<'restore'>): string | undefined {
  return pausedSince(app) === undefined ? undefined : PAUSED;
}

/** It does nothing unless sending is paused. */
export async function resumeSending(
  app: Deps,
  caller: Caller,
  sendOverdue: boolean,
): Promise<Settings> {
  const command = endRestorePause(app.restore, sendOverdue);
  return (await app.change(caller, command, 'administer')).catalog.settings;
}
