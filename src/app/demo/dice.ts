import { createHash } from 'node:crypto';

/** Random choices that are the same for the same seed, so that every demo is the same shop. */
export class Dice {
  private rolls = 0;

  constructor(private readonly seed: string) {}

  /** From 0 up to, but not at, 1. */
  fraction(): number {
    const digest = createHash('sha256')
      .update(`${this.seed}:${this.rolls++}`)
      .digest();
    return digest.readUInt32BE() / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  /** A whole number from `least` to `most`. */
  between(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)] as T;
  }
}
