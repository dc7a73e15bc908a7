import { SimpleGrid, Text } from '@mantine/core';
import { useOutletContext } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import type { Experience } from '../experiences/experience.ts';
import { formatNumber, formatPercent } from '../format/numbers.ts';
import { usePeriod } from '../results/period.tsx';
import { Stat } from '../ui/stat.tsx';
import { Loaded } from '../ui/states.tsx';

const TransactionalResults = graphql(`
  query TransactionalResults($id: ID!, $from: DateTime) {
    experience(id: $id) {
      results(from: $from) {
        sent delivered deliveryRate bounces bounceRate complaints complaintRate
      }
    }
  }
`);

/** Only how it arrived: opens and clicks would read as none, where they are not known. */
export default function ResultsTab() {
  const { id, vehicle } = useOutletContext<Experience>();
  const { from, picker } = usePeriod();
  const query = useData(TransactionalResults, { id, from }, { live: true });

  return (
    <>
      {picker}
      <Loaded query={query}>
        {({ experience }) => {
          if (!experience) return null;
          const { results } = experience;
          const stat = (
            label: string,
            count: number,
            rate: number,
            whole: 'sent' | 'delivered',
          ) => (
            <Stat
              label={label}
              value={formatNumber(count)}
              hint={results[whole] > 0 && `${formatPercent(rate)} of ${whole}`}
            />
          );
          return (
            <SimpleGrid cols={{ base: 2, md: 4 }}>
              <Stat label="Sent" value={formatNumber(results.sent)} />
              {stat('Delivered', results.delivered, results.deliveryRate, 'sent')}
              {vehicle.channel === 'sms' &&
                stat('Failed', results.sent - results.delivered, 1 - results.deliveryRate, 'sent')}
              {vehicle.channel === 'email' && (
                <>
                  {stat('Bounced', results.bounces, results.bounceRate, 'sent')}
                  {stat('Spam complaints', results.complaints, results.complaintRate, 'delivered')}
                </>
              )}
            </SimpleGrid>
          );
        }}
      </Loaded>
      <Text c="dimmed">
        A transactional message is not tracked, so it has no opens, clicks or revenue.
      </Text>
    </>
  );
}
