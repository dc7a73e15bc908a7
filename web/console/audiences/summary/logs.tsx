import { Badge, Card, Group, Stack } from '@mantine/core';
import { ScrollText } from 'lucide-react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatDateTime } from '../../format/dates.ts';
import { DataTable } from '../../ui/data-table.tsx';
import { useCursor } from '../../ui/pager.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { useAudience } from '../audience.ts';

const AudienceLog = graphql(`
  query AudienceLog($id: ID!, $after: String) {
    audience(id: $id) {
      log(first: 25, after: $after) {
        nodes { at actor message isError }
        pageInfo { hasNextPage endCursor }
      }
    }
  }
`);

export default function Logs() {
  const { id } = useAudience();
  const { after, pager } = useCursor();
  const query = useData(AudienceLog, { id, after }, { live: true, keepPrevious: true });

  return (
    <Card padding={0}>
      <Loaded query={query}>
        {({ audience }) =>
          audience && (
            <Stack>
              <DataTable
                label="Log"
                rows={audience.log.nodes}
                rowKey={(_entry, index) => index}
                empty={
                  <Empty icon={ScrollText} title="Nothing has happened to it">
                    Edits, the runs of its exports and their errors will show here.
                  </Empty>
                }
                columns={[
                  {
                    title: 'What happened',
                    cell: ({ message, isError }) => (
                      <Group gap="xs" wrap="nowrap">
                        {isError && <Badge color="red">Error</Badge>}
                        {message}
                      </Group>
                    ),
                  },
                  { title: 'By', cell: ({ actor }) => actor },
                  { title: 'When', cell: ({ at }) => formatDateTime(at) },
                ]}
              />
              {pager(audience.log.pageInfo)}
            </Stack>
          )
        }
      </Loaded>
    </Card>
  );
}
