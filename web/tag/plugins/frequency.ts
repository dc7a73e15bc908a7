import { DAY_SECONDS, SECOND_MS } from '../browser.ts';
import type { StorageApi } from '../kit/storage.ts';
import type { Offer } from './entity.ts';

/** Stored by experience id, so its shape only grows. */
interface Seen {
  /** The session in which it was last shown. */
  visit?: string;
  /** When it was last dismissed, and last submitted. */
  dismiss?: number;
  submit?: number;
}

export const SEEN_KEY = 'baton_widgets';

type Storage = StorageApi['storage'];

export function remember(storage: Storage, { experience_id: id }: Offer, seen: Seen): void {
  const all = storage.get<Record<string, Seen>>(SEEN_KEY);
  storage.set(SEEN_KEY, { ...all, [id]: { ...all?.[id], ...seen } });
}

export function isDue(storage: Storage, offer: Offer, visit: string | undefined): boolean {
  const seen = storage.get<Record<string, Seen>>(SEEN_KEY)?.[offer.experience_id] ?? {};
  const rules = offer.content.frequency;
  const isWithin = (at: number | undefined, days: number) =>
    at && Date.now() - at < days * DAY_SECONDS * SECOND_MS;

  return !(
    // A gate that showed once a visit would open to a reload.
    ((rules?.oncePerVisit ?? offer.tactic !== 'SITE_GATE') && seen.visit === visit) ||
    isWithin(seen.dismiss, rules?.daysAfterDismiss ?? 7) ||
    isWithin(seen.submit, rules?.daysAfterSubmit ?? Infinity)
  );
}
