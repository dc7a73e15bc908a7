import { Alert, Anchor } from '@mantine/core';
import { CircleAlert } from 'lucide-react';
import { Link } from 'react-router';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { withLocalTimes } from '../format/dates.ts';
import { JOBS_TAB } from './tabs.tsx';

export const TroubleState = graphql(`
  fragment TroubleState on Trouble { status reason jobId }
`);

type Trouble = ResultOf<typeof TroubleState>;

interface TroubleAlertProps {
  trouble: Trouble | null;
  /** For something whose "paused" means that an editor has paused it. */
  pausedTitle?: string;
}

export function TroubleAlert({ trouble, pausedTitle = 'It is paused' }: TroubleAlertProps) {
  if (!trouble) return null;
  const isFailing = trouble.status === 'FAILING';
  return (
    <Alert
      color={isFailing ? 'red' : 'yellow'}
      icon={<CircleAlert size={18} />}
      title={isFailing ? 'Its connection is failing. Baton keeps trying.' : pausedTitle}
    >
      {withLocalTimes(trouble.reason)}{' '}
      <Anchor component={Link} to={`${JOBS_TAB.to}/${trouble.jobId}`} inherit underline="always">
        See the job
      </Anchor>
    </Alert>
  );
}
