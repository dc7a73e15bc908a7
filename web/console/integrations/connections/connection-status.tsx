import { Anchor, Badge, Stack, Text } from '@mantine/core';
import { Link } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { JOBS_TAB } from '../tabs.tsx';
import { TroubleAlert, TroubleState } from '../trouble.tsx';

const ConnectionTroubles = graphql(
  `query ConnectionTroubles { connections { id trouble { ...TroubleState } } }`,
  [TroubleState],
);

function useConnection(id: string | null | undefined) {
  const { data } = useData(ConnectionTroubles, {}, { live: true, enabled: Boolean(id) });
  return data?.connections.find((each) => each.id === id);
}

/** For something that is about to depend on the connection. */
export function ConnectionAlert({ id }: { id: string | null | undefined }) {
  return <TroubleAlert trouble={useConnection(id)?.trouble ?? null} />;
}

export function ConnectionStatus({ id }: { id: string }) {
  const connection = useConnection(id);
  if (!connection) return null;

  const { trouble } = connection;
  if (!trouble) return <Text c="dimmed">No failures</Text>;
  return (
    <Stack gap={4} align="flex-start" maw={420}>
      <Badge color="red">Failing</Badge>
      <Anchor component={Link} to={`${JOBS_TAB.to}/${trouble.jobId}`} size="xs">
        {trouble.reason}
      </Anchor>
    </Stack>
  );
}
