import { Alert } from '@mantine/core';
import { useThrottledCallback } from '@mantine/hooks';
import { WifiOff } from 'lucide-react';
import { refresh } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { useIsOffline, useSubscription } from '../api/live.ts';

const ConfigurationChanged = graphql(`
  subscription ConfigurationChanged { events { cursor } }
`);

/** Keeps every screen up to date with what others change, and says so when it cannot. */
export function LiveStatus() {
  useSubscription(ConfigurationChanged, {}, useThrottledCallback(refresh, 300));
  if (!useIsOffline()) return null;

  return (
    <Alert color="yellow" icon={<WifiOff size={16} />} p="xs" mb="xs" role="status">
      Reconnecting…
    </Alert>
  );
}
