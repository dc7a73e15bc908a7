import { AreaChart } from '@mantine/charts';
import { SegmentedControl } from '@mantine/core';
import { ChartLine } from 'lucide-react';
import { useState } from 'react';
import type { ResultOf, Schema } from '../api/graphql.ts';
import { formatDay, formatTimeOfDay } from '../format/dates.ts';
import { formatAmount } from '../format/money.ts';
import { formatCompact, formatNumber } from '../format/numbers.ts';
import { Section } from '../ui/section.tsx';
import { Empty } from '../ui/states.tsx';
import type { Point } from './results.ts';

const VIEWS = {
  People: [
    { name: 'reached', label: 'Reached', color: 'brand.5' },
    { name: 'converted', label: 'Converted', color: 'green.5' },
  ],
  Impressions: [{ name: 'impressions', label: 'Impressions', color: 'brand.5' }],
  Revenue: [{ name: 'revenue', label: 'Revenue', color: 'green.5' }],
};

interface TrendProps {
  points: readonly ResultOf<typeof Point>[];
  interval: Schema<'ResultsInterval'>;
}

export function Trend({ points, interval }: TrendProps) {
  const [view, setView] = useState<keyof typeof VIEWS>('People');
  const format = interval === 'HOUR' ? formatTimeOfDay : formatDay;
  const views = Object.keys(VIEWS) as (keyof typeof VIEWS)[];

  return (
    <Section
      title={`By ${interval.toLowerCase()}`}
      actions={
        <SegmentedControl
          aria-label="Figure"
          size="xs"
          data={views}
          value={view}
          onChange={setView}
        />
      }
    >
      {points.some(({ impressions, converted }) => impressions + converted > 0) ? (
        <AreaChart
          h={260}
          data={points.map((point) => ({ ...point, start: format(point.start) }))}
          dataKey="start"
          series={VIEWS[view]}
          curveType="monotone"
          withDots={points.length < 3}
          withLegend
          legendProps={{ verticalAlign: 'bottom' }}
          tickLine="none"
          valueFormatter={view === 'Revenue' ? (value) => formatAmount(value) : formatNumber}
          xAxisProps={{ minTickGap: 32 }}
          yAxisProps={{ tickFormatter: formatCompact, allowDecimals: false, width: 44 }}
        />
      ) : (
        <Empty icon={ChartLine} title="Nobody was reached in this period" />
      )}
    </Section>
  );
}
