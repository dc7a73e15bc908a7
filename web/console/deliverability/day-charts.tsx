import { BarChart } from '@mantine/charts';
import { SimpleGrid } from '@mantine/core';
import { COMPLAINT_PERCENT_MAX } from '../../../src/domain/deliverability/tally.ts';
import { formatDay } from '../format/dates.ts';
import { formatCompact, formatNumber } from '../format/numbers.ts';
import { Section } from '../ui/section.tsx';
import { formatRate } from './rates.ts';
import type { Report } from './report.ts';

const GMAIL_LIMIT = {
  y: COMPLAINT_PERCENT_MAX / 100,
  label: `Gmail's limit, ${COMPLAINT_PERCENT_MAX}%`,
  labelPosition: 'insideBottomLeft',
  color: 'red.8',
  strokeDasharray: '4 4',
  ifOverflow: 'extendDomain',
} as const;

const CHARTS = [
  { name: 'sent', label: 'Sent', color: 'brand.5' },
  { name: 'complaintRate', label: 'Complaints', color: 'red.5' },
  { name: 'bounceRate', label: 'Bounces', color: 'orange.5' },
  { name: 'unsubscribeRate', label: 'Unsubscribes', color: 'gray.5' },
] as const;

export function DayCharts({ days }: Pick<Report, 'days'>) {
  const data = days.map((day) => ({ ...day, start: formatDay(day.start) }));

  return (
    <SimpleGrid cols={{ base: 1, md: 2 }}>
      {CHARTS.map((series) => {
        const isCount = series.name === 'sent';
        return (
          <Section key={series.name} title={`${series.label} by day`}>
            <BarChart
              h={180}
              data={data}
              dataKey="start"
              series={[series]}
              referenceLines={series.name === 'complaintRate' ? [GMAIL_LIMIT] : []}
              tickLine="none"
              valueFormatter={isCount ? formatNumber : formatRate}
              xAxisProps={{ minTickGap: 32 }}
              yAxisProps={{
                tickFormatter: isCount ? formatCompact : formatRate,
                allowDecimals: !isCount,
                domain: isCount ? undefined : [0, (top: number) => Math.max(0.004, top)],
                width: 52,
              }}
            />
          </Section>
        );
      })}
    </SimpleGrid>
  );
}
