import { BarChart } from '@mantine/charts';
import { Text } from '@mantine/core';
import { useData } from '../../../api/data.ts';
import { graphql } from '../../../api/graphql.ts';
import { formatDate } from '../../../format/dates.ts';
import { formatCompact, formatExact, formatNumber, formatPeople } from '../../../format/numbers.ts';
import { Loaded } from '../../../ui/states.tsx';

const FieldHistogram = graphql(`
  query FieldHistogram($name: String!, $key: String) {
    profileField(name: $name) { histogram(key: $key, buckets: 24) { from to count isTail } }
  }
`);

/** An edge is a fraction of the range, and its last digits say nothing. */
const rounded = (edge: number) =>
  Number(Math.abs(edge) < 1 ? edge.toPrecision(3) : edge.toFixed(2));

const edgeWords = (edge: unknown) =>
  typeof edge === 'number' ? formatExact(rounded(edge)) : formatDate(String(edge));

/** Only the last bucket includes its end. */
function rangeWords(from: unknown, to: unknown, isLast: boolean): string {
  const joint = isLast || typeof from !== 'number' ? 'to' : 'to under';
  return `${edgeWords(from)} ${joint} ${edgeWords(to)}`;
}

export function Histogram({ field, mapKey }: { field: string; mapKey: string | null }) {
  const query = useData(FieldHistogram, { name: field, key: mapKey }, { keepPrevious: true });

  return (
    <Loaded query={query}>
      {({ profileField }) => {
        const buckets = profileField?.histogram ?? [];
        if (buckets.length === 0) return null;

        const tails = buckets.filter(({ isTail }) => isTail);

        return (
          <div>
            <BarChart
              role="img"
              aria-label="People by value"
              h={120}
              data={buckets.map(({ from, to, count, isTail }, index) => ({
                range: rangeWords(from, to, index === buckets.length - 1),
                count,
                color: isTail ? 'gray.5' : undefined,
              }))}
              dataKey="range"
              series={[{ name: 'count', label: 'People', color: 'brand.5' }]}
              tickLine="none"
              valueFormatter={formatNumber}
              barProps={{ radius: [3, 3, 0, 0], maxBarSize: 48 }}
              barChartProps={{ accessibilityLayer: false, margin: { top: 12 } }}
              xAxisProps={{ minTickGap: 24, tickFormatter: (range) => range.split(' to ')[0] }}
              yAxisProps={{
                tickFormatter: formatCompact,
                allowDecimals: false,
                width: 40,
                tickCount: 3,
              }}
            />
            {tails.map(({ from, to, count }) => (
              <Text key={String(from)} size="xs" c="dimmed" ta="right">
                A grey bar holds the {formatPeople(count)} far out, from {edgeWords(from)} to{' '}
                {edgeWords(to)}.
              </Text>
            ))}
          </div>
        );
      }}
    </Loaded>
  );
}
