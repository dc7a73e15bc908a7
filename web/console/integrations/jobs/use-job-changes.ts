import { useThrottledCallback } from '@mantine/hooks';
import { refresh } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { useSubscription } from '../../api/live.ts';

const JobChanged = graphql(`
  subscription JobChanged { jobChanged { id } }
`);

/** Keeps the screen up to date as jobs start, get on and end. */
export function useJobChanges(): void {
  useSubscription(JobChanged, {}, useThrottledCallback(refresh, 1000));
}
