import { Anchor, Badge, Stack, Text } from '@mantine/core';
import { Link } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { JOBS_TAB } from '../tabs.tsx';
import { TroubleAlert, TroubleState } from '../trouble.tsx';

const ConnectionTroubles = graphql(
  `query ConnectionTroubles {
    connections { id trouble { ...TroubleState } }
    jobs { id title refused connection { id } }
  }`,
  [TroubleState],
);

function useConnection(id: string | null | undefined) {
  const { data } = useData(ConnectionTroubles, {}, { live: true, enabled: Boolean(id) });
  const connection = data?.connections.find((each) => each.id === id);
  const refusing = data?.jobs.find((job) => job.connection?.id === id && job.refused > 0);
  return connection && { ...connection, refusing };
}

/** For something that is about to depend on the connection. */
export function ConnectionAlert({ id }: { id: string | null | undefined }) {
  return <TroubleAlert trouble={useConnection(id)?.trouble ?? null} />;
}

export function ConnectionStatus({ id }: { id: string }) {
  const connection = useConnection(id);
  if (!connection) return null;

  const { trouble, refusing } = connection;
  if (!trouble && !refusing) return <Text c="dimmed">No failures</Text>;
  return (
    <Stack gap={4} align="flex-start" maw={420}>
      {trouble ? <Badge color="red">Failing</Badge> : <Badge color="yellow">Refuses people</Badge>}
      <Anchor component={Link} to={`${JOBS_TAB.to}/${trouble?.jobId ?? refusing?.id}`} size="xs">
        {trouble?.reason ?? refusing?.title}
      </Anchor>
    </Stack>
  );
}
