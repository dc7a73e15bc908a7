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
  Messages: [
    { name: 'delivered', label: 'Delivered', color: 'brand.5' },
    { name: 'opens', label: 'Opened', color: 'orange.5' },
    { name: 'clicks', label: 'Clicked', color: 'green.5' },
  ],
  People: [
    { name: 'reached', label: 'Reached', color: 'brand.5' },
    { name: 'converted', label: 'Converted', color: 'green.5' },
  ],
  Impressions: [{ name: 'impressions', label: 'Impressions', color: 'brand.5' }],
  Revenue: [{ name: 'revenue', label: 'Revenue', color: 'green.5' }],
};

type View = keyof typeof VIEWS;

interface TrendProps {
  points: readonly ResultOf<typeof Point>[];
  interval: Schema<'ResultsInterval'>;
  isMessage?: boolean;
  /** Only a mail is opened. */
  channel?: string;
  hasClicks?: boolean;
}

export function Trend({
  points,
  interval,
  isMessage,
  channel = 'email',
  hasClicks = true,
}: TrendProps) {
  const views: [View, ...View[]] = isMessage
    ? ['Messages', 'People', 'Revenue']
    : ['People', 'Impressions', 'Revenue'];
  const [view, setView] = useState(views[0]);
  const format = interval === 'HOUR' ? formatTimeOfDay : formatDay;
  const isCounted = ({ name }: { name: string }) => {
    if (name === 'opens') return channel === 'email';
    return name !== 'clicks' || hasClicks || points.some(({ clicks }) => clicks > 0);
  };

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
          series={VIEWS[view].filter(isCounted)}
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
