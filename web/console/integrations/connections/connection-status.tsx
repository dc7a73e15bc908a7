import { Anchor, Badge, Stack, Text } from '@mantine/core';
import { Link } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { JOBS_TAB } from '../tabs.tsx';
import { TroubleState } from '../trouble.tsx';

const ConnectionTroubles = graphql(
  `query ConnectionTroubles { connections { id trouble { ...TroubleState } } }`,
  [TroubleState],
);

export function ConnectionStatus({ id }: { id: string }) {
  const { data } = useData(ConnectionTroubles, {}, { live: true });
  const connection = data?.connections.find((each) => each.id === id);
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
