import { Alert, Anchor } from '@mantine/core';
import { CircleAlert } from 'lucide-react';
import { Link } from 'react-router';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { JOBS_TAB } from './tabs.tsx';

export const TroubleState = graphql(`
  fragment TroubleState on Trouble { status reason jobId }
`);

type Trouble = ResultOf<typeof TroubleState>;

export function TroubleAlert({ trouble }: { trouble: Trouble | null }) {
  if (!trouble) return null;
  const isFailing = trouble.status === 'FAILING';
  return (
    <Alert
      color={isFailing ? 'red' : 'yellow'}
      icon={<CircleAlert size={18} />}
      title={isFailing ? 'Its connection is failing. Baton keeps trying.' : 'It is paused'}
    >
      {trouble.reason}{' '}
      <Anchor component={Link} to={`${JOBS_TAB.to}/${trouble.jobId}`} inherit underline="always">
        See the job
      </Anchor>
    </Alert>
  );
}
