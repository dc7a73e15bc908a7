import { SimpleGrid, Text } from '@mantine/core';
import type { ResultOf } from '../api/graphql.ts';
import { formatAmount } from '../format/money.ts';
import { countOf, formatNumber } from '../format/numbers.ts';
import { Stat } from '../ui/stat.tsx';
import { formatRate, type Totals } from './results.ts';

export function TotalStats({ totals }: { totals: ResultOf<typeof Totals> }) {
  const { reached, converted, impressions, orders, revenue, clicks, opens } = totals;
  const engagement = [...(opens > 0 ? [countOf(opens, 'open')] : []), countOf(clicks, 'click')];

  return (
    <>
      <SimpleGrid cols={{ base: 2, md: 5 }}>
        <Stat label="Reached" value={formatNumber(reached)} hint="People who got it" />
        <Stat label="Impressions" value={formatNumber(impressions)} hint={engagement.join(', ')} />
        <Stat label="Converted" value={formatNumber(converted)} hint="People" />
        <Stat label="Conversion rate" value={formatRate(totals)} hint="Of those reached" />
        <Stat
          label="Revenue"
          value={formatAmount(revenue)}
          hint={orders > 0 && countOf(orders, 'order')}
        />
      </SimpleGrid>
      <MachineVisits results={totals} />
    </>
  );
}

export function MachineVisits({
  results,
}: {
  results: { machineOpens: number; machineClicks: number };
}) {
  const { machineOpens, machineClicks } = results;
  if (machineOpens + machineClicks === 0) return null;
  return (
    <Text size="sm" c="dimmed">
      Not counted: {countOf(machineOpens, 'open')} and {countOf(machineClicks, 'click')} by mail
      scanners and prefetchers.
    </Text>
  );
}
