/** The chance that a random positive outscores a random negative. A tie counts half. */
export function areaUnderCurve(positives: readonly number[], negatives: readonly number[]): number {
  let wins = 0;
  for (const positive of positives) {
    for (const negative of negatives) wins += (Math.sign(positive - negative) + 1) / 2;
  }
  return wins / (positives.length * negatives.length);
}
