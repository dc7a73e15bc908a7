import { AreaChart } from '@mantine/charts';
import { Skeleton, Text } from '@mantine/core';
import { ChartLine } from 'lucide-react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatDateTime, formatDay, formatTimeOfDay } from '../../format/dates.ts';
import { formatCompact, formatNumber, formatPeople } from '../../format/numbers.ts';
import { Empty } from '../../ui/states.tsx';
import type { Audience } from '../audience.ts';

const PastSizes = graphql(`
  query PastSizes($id: ID!, $weeks: Int!) {
    audience(id: $id) { pastSizes(weeks: $weeks) { estimated sampled points { at size margin } } }
  }
`);

const DAY_MS = 24 * 60 * 60 * 1000;
const HEIGHT = 240;

export interface Point {
  readonly at: string;
  readonly size: number;
}

interface SizeChartProps {
  audience: Audience;
  days: number;
  /** By the server's clock. */
  now: number;
  /** As it was recorded. */
  history: readonly Point[];
  size: number;
}

/** The recorded sizes, and before the first of them what today's definition would have held. */
export function SizeChart({ audience, days, now, history, size }: SizeChartProps) {
  const recorded = history.map((point) => ({ at: Date.parse(point.at), size: point.size }));
  const [first = { at: now, size }] = recorded;

  const weeks = Math.floor(days / 7);
  // A lookalike and a fixed list were chosen among today's people, and have no past to work out.
  const hasPast = !audience.lookalike && !audience.isFixed;
  const hasGap = weeks > 0 && hasPast && first.at > now - weeks * 7 * DAY_MS + DAY_MS;
  const query = useData(PastSizes, { id: audience.id, weeks }, { enabled: hasGap });
  const worked = hasGap ? query.data?.audience?.pastSizes : undefined;
  const past = (worked?.points ?? [])
    .map(({ at, size, margin }) => ({ at: Date.parse(at), past: size, margin }))
    .filter(({ at }) => at < first.at);

  if (hasGap && query.isPending && recorded.length === 0) return <Skeleton height={HEIGHT} />;
  if (recorded.length + past.length === 0) {
    return (
      <Empty icon={ChartLine} title="No size was recorded in this period">
        Baton records it once an hour.
      </Empty>
    );
  }

  const joint = past.length > 0 ? { ...first, past: first.size } : first;
  const data = [
    ...past,
    joint,
    ...recorded.slice(1),
    ...(first.at < now ? [{ at: now, size }] : []),
  ];
  const span = now - (past[0] ?? first).at;
  const margin = Math.max(0, ...past.map((point) => point.margin));
  const pastLabel = worked?.estimated ? 'Estimated' : 'Would have held';

  return (
    <>
      <AreaChart
        h={HEIGHT}
        data={data}
        dataKey="at"
        series={[
          ...(past.length > 0
            ? [{ name: 'past', label: pastLabel, color: 'gray.6', strokeDasharray: '5 4' }]
            : []),
          { name: 'size', label: 'Members', color: 'brand.5' },
        ]}
        curveType="linear"
        withDots={recorded.length < 3}
        tickLine="none"
        areaChartProps={{ margin: { top: 12, right: 8 } }}
        valueFormatter={formatNumber}
        tooltipProps={{ labelFormatter: (at) => formatDateTime(Number(at)) }}
        xAxisProps={{
          type: 'number',
          domain: ['dataMin', 'dataMax'],
          minTickGap: 48,
          tickFormatter: span < 2 * DAY_MS ? formatTimeOfDay : formatDay,
        }}
        yAxisProps={{ tickFormatter: formatCompact, allowDecimals: false, width: 44 }}
      />
      {hasGap && (
        <Text size="xs" c="dimmed">
          {query.isPending && 'Working out the earlier weeks…'}
          {query.error && `The earlier weeks could not be worked out. ${query.error.message}`}
          {past.length > 0 &&
            'The dashed line is how many today’s definition would have held, week by week. '}
          {past.length > 0 &&
            worked?.estimated &&
            `It is estimated from a sample of ${formatPeople(worked.sampled)}, and may be off by about ${formatNumber(margin)}.`}
        </Text>
      )}
    </>
  );
}
