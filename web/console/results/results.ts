import { graphql, type ResultOf } from '../api/graphql.ts';
import { formatPercent } from '../format/numbers.ts';

export const Headline = graphql(`
  fragment Headline on Results { reached converted conversionRate }
`);

export const Totals = graphql(`
  fragment Totals on Results {
    reached converted conversionRate impressions orders revenue clicks opens machineClicks machineOpens
  }
`);

export const Point = graphql(`
  fragment Point on ResultsPoint {
    start reached converted impressions delivered opens clicks revenue
  }
`);

export type HeadlineFigures = ResultOf<typeof Headline>;

/** Nobody reached is no rate at all, and not 0%. */
export const formatRate = ({ reached, conversionRate }: HeadlineFigures) =>
  reached > 0 ? formatPercent(conversionRate) : '–';
