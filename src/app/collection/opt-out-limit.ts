import { LRUCache } from 'lru-cache';
import type { Limits } from '../../domain/common/limits.ts';
import { limitExceeded } from '../../domain/common/refusal.ts';
import { HOUR_MS, type Instant } from '../../domain/common/time.ts';

const ADDRESSES_MAX = 50_000;

/** Holds each IP address to so many people an hour that it may opt out without proof. */
export class OptOutLimit {
  /** When each person was first opted out from the address. */
  private readonly recent = new LRUCache<string, Map<string, Instant>>({ max: ADDRESSES_MAX });

  constructor(private readonly limits: Limits) {}

  spend(address: string, people: readonly string[], now: Instant): void {
    const stillCounted = [...(this.recent.get(address) ?? [])].filter(
      ([, at]) => at > now - HOUR_MS,
    );
    const counted = new Map([...people.map((id) => [id, now] as const), ...stillCounted]);

    const most = this.limits.unprovenOptOutsPerHour;
    if (counted.size > most) {
      throw limitExceeded(
        'unprovenOptOutsPerHour',
        `Without an identity token or a secret key, one address opts out at most ${most} people an hour.`,
      );
    }
    this.recent.set(address, counted);
  }
}
