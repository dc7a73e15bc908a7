import type { Activity } from './activity.ts';

export type Resendable = Pick<Activity, 'messageId' | 'proven'>;

/**
 * The ids under which an event would be a resend. The first is the one to remember it by. Public
 * events have ids of their own, or anyone could shut out a trusted event by using its id first.
 */
export function resendIdsOf({ messageId, proven }: Resendable): string[] {
  if (messageId === undefined) return [];
  return proven ? [`\0${messageId}`, messageId] : [messageId];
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
