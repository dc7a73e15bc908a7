import type { Activity } from './activity.ts';

export type Resendable = Pick<Activity, 'messageId' | 'proven'> &
  Partial<Pick<Activity, 'identifiers'>>;

/**
 * The ids under which an event would be a resend. The first is the one to remember it by. Each
 * browser has ids of its own, or it could shut out another's event, or learn that there was one.
 */
export function resendIdsOf({ messageId, proven, identifiers }: Resendable): string[] {
  if (messageId === undefined) return [];
  if (!proven) return [messageId];

  const own = `\0${identifiers?._uid ?? ''}\0${messageId}`;
  return proven.length > 0 ? [own, messageId] : [own];
}

/** Answers, for each event of one stream in turn, whether it is the first with its id. */
export function resendFilter(): (activity: Activity) => boolean {
  const seen = new Set<string>();
  return (activity) => {
    const ids = resendIdsOf(activity);
    if (ids.some((id) => seen.has(id))) return false;
    if (ids[0] !== undefined) seen.add(ids[0]);
    return true;
  };
}
