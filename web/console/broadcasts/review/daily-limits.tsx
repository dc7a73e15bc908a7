import { Alert } from '@mantine/core';
import { Hourglass } from 'lucide-react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { countOf, formatNumber } from '../../format/numbers.ts';
import { type Review, reachableIn } from './review.ts';

const Spread = graphql(`
  query Spread($id: ID!, $mails: Int!) {
    connection(id: $id) { id name dailyLimit { limit used isWarmingUp days(mails: $mails) } }
  }
`);

/** Says so where a connection cannot send its part of the broadcast today. */
export function DailyLimits({ review }: { review: Review }) {
  const ids = review.experiences.map(({ vehicle }) => vehicle.connection?.id);

  return [...new Set(ids)].map((id) => {
    const share = ids.filter((each) => each === id).length / ids.length;
    return id && <SpreadAlert key={id} id={id} mails={Math.ceil(reachableIn(review) * share)} />;
  });
}

function SpreadAlert({ id, mails }: { id: string; mails: number }) {
  const connection = useData(Spread, { id, mails }).data?.connection;
  if (!connection?.dailyLimit || connection.dailyLimit.days === 1) return null;
  const { limit, used, isWarmingUp, days } = connection.dailyLimit;

  return (
    <Alert
      color="yellow"
      icon={<Hourglass size={18} />}
      title={`It will be spread over at least ${days} days`}
    >
      “{connection.name}” {isWarmingUp && 'is warming up, and '}sends at most{' '}
      {countOf(limit, 'mail')} {isWarmingUp ? 'today' : 'a day'}
      {used > 0 && ` (${formatNumber(used)} went in the last 24 hours)`}, so the last of these{' '}
      {countOf(mails, 'mail')} leaves {countOf(days - 1, 'day')} after the start. Its other mail
      counts too, and makes that later.
    </Alert>
  );
}
