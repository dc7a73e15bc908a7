/** Some of the people, a sample of them, and how many in the sample were members. */
export interface Stratum {
  readonly size: number;
  readonly sampled: number;
  readonly found: number;
}

export interface Estimate {
  readonly size: number;
  /** Half the width of a 95% confidence interval. */
  readonly margin: number;
}

const Z_95 = 1.96;

/** By Agresti and Coull, so that a sample with no members still leaves some doubt. */
function varianceOf({ size, sampled, found }: Stratum): number {
  const share = (found + 2) / (sampled + 4);
  return (size * (size - sampled) * share * (1 - share)) / (sampled + 4);
}

export function estimateOf(strata: readonly Stratum[]): Estimate {
  let [size, variance] = [0, 0];
  for (const stratum of strata.filter(({ sampled }) => sampled > 0)) {
    size += (stratum.size * stratum.found) / stratum.sampled;
    variance += varianceOf(stratum);
  }
  return { size: Math.round(size), margin: Math.ceil(Z_95 * Math.sqrt(variance)) };
}
