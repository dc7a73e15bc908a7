import { Alert } from '@mantine/core';
import { Hourglass } from 'lucide-react';
import { countOf } from '../../format/numbers.ts';
import { useIntegrations } from '../../integrations/providers.ts';
import { type Review, reachableIn } from './review.ts';

/** Says so where a connection cannot send its part of the broadcast in one day. */
export function DailyLimits({ review }: { review: Review }) {
  const connections = useIntegrations().data?.connections ?? [];
  const { experiences } = review;

  return connections.map(({ id, name, settings }) => {
    const variants = experiences.filter(({ vehicle }) => vehicle.connection?.id === id);
    const count = Math.ceil((reachableIn(review) * variants.length) / experiences.length);
    const { dailyLimit: limit } = settings as { dailyLimit?: number | null };
    if (!limit || count <= limit) return null;

    const days = Math.ceil(count / limit);
    return (
      <Alert
        key={id}
        color="yellow"
        icon={<Hourglass size={18} />}
        title={`It will be spread over at least ${days} days`}
      >
        “{name}” sends at most {countOf(limit, 'mail')} a day, so the last of these{' '}
        {countOf(count, 'mail')} leaves {countOf(days - 1, 'day')} after the first. Its other mail
        counts too, and makes that later.
      </Alert>
    );
  });
}
