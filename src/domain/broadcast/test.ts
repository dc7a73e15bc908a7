// Who gets which variant, and which one wins.
import { integerBetween, oneOf } from '../catalog/input.ts';
import { badInput } from '../common/refusal.ts';
import { DAY_MS, type Instant, SECOND_MS } from '../common/time.ts';
import { type BroadcastTest, TEST_MEASURES } from './broadcast.ts';
import type { Score } from './occurrence.ts';

const WAIT_SECONDS_MAX = (7 * DAY_MS) / SECOND_MS;

export function validTest(input: BroadcastTest | null | undefined): BroadcastTest | null {
  if (!input) return null;
  const { percent } = input;
  if (!(percent > 0 && percent <= 100)) {
    throw badInput('percent', `"percent" must be over 0 and at most 100, not ${percent}.`);
  }
  const seconds = integerBetween('seconds', input.seconds, 1, WAIT_SECONDS_MAX);
  return { percent, seconds, by: oneOf('by', input.by, TEST_MEASURES) };
}

/**
 * Deals the variants out, to one recipient after another. A test's share is a systematic sample, so
 * its size is right to one person. `random`, from 0 up to 1, moves it from one occurrence to the next.
 */
export class Dealer {
  private recipients = 0;
  private dealt = 0;

  constructor(
    private readonly variantIds: readonly string[],
    private readonly percent: number,
    private readonly random: number,
  ) {}

  /** Nothing, for someone who waits for the winner. */
  next(): string | undefined {
    this.recipients += 1;
    const share = Math.floor((this.recipients * this.percent) / 100 + this.random);
    // However small the audience is, each variant goes to somebody.
    if (this.dealt >= Math.max(share, this.variantIds.length)) return undefined;
    return this.variantIds[this.dealt++ % this.variantIds.length];
  }
}

/** The highest rate. A tie goes to the first. */
export function bestOf(scores: readonly Score[]): Score | undefined {
  const rateOf = ({ sent, successes }: Score) => (sent === 0 ? 0 : successes / sent);
  return scores.toSorted((a, b) => rateOf(b) - rateOf(a))[0];
}

/** When someone who waited gets the winner. At local time, that is at their next such time of day. */
export function releaseTime(dueAt: Instant, testEndsAt: Instant, isLocalTime: boolean): Instant {
  if (dueAt >= testEndsAt) return dueAt;
  return isLocalTime ? dueAt + Math.ceil((testEndsAt - dueAt) / DAY_MS) * DAY_MS : testEndsAt;
}
