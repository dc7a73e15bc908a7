import { formatNumber } from '../format/numbers.ts';

/** With two decimals, since a tenth of a percent of complaints matters. */
export const formatRate = (share: number) =>
  share > 0 && share < 0.0001 ? '<0.01%' : `${formatNumber(share * 100)}%`;
