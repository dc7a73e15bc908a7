import { Button, Card, Group, Text, Title } from '@mantine/core';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatNumber } from '../../format/numbers.ts';
import { Can } from '../../session/roles.tsx';
import { attempt } from '../../ui/action.ts';
import { confirmThen } from '../../ui/confirm.tsx';
import { DataTable, NameCell } from '../../ui/data-table.tsx';
import { useCursor } from '../../ui/pager.tsx';
import { Time } from '../../ui/time.tsx';

const DoubtfulBouncesQuery = graphql(`
  query DoubtfulBounces($after: String) {
    doubtfulBounces(first: 10, after: $after) {
      totalCount
      nodes { id profileId email reply bouncedAt }
      pageInfo { hasNextPage endCursor }
    }
  }
`);

const ReopenAddresses = graphql(`
  mutation ReopenAddresses($emails: [String!]) { reopenAddresses(emails: $emails) }
`);

/** It shows only while there are any. */
export function DoubtfulBounces() {
  const { after, pager, reset } = useCursor();
  const bounces = useData(DoubtfulBouncesQuery, { after }, { keepPrevious: true }).data
    ?.doubtfulBounces;
  if (!bounces?.totalCount) return null;

  const reopen = (emails: string[] | null) => {
    reset();
    return mutate(ReopenAddresses, { emails });
  };
  const reopenAll = () =>
    confirmThen(
      {
        title: 'Reopen all these addresses?',
        message: 'They get mail again, unless the person has opted out. Nothing is sent now.',
        action: 'Reopen',
      },
      () => reopen(null),
      'Reopened.',
    );

  return (
    <>
      <Group justify="space-between" align="flex-end">
        <div>
          <Title order={2}>Addresses that may have been closed wrongly</Title>
          <Text c="dimmed">
            An earlier release took these replies for bounces, though none says that the mailbox is
            gone.
          </Text>
        </div>
        <Can>
          <Button variant="default" onClick={reopenAll}>
            Reopen all {formatNumber(bounces.totalCount)}
          </Button>
        </Can>
      </Group>
      <Card padding={0}>
        <DataTable
          label="Addresses that may have been closed wrongly"
          rows={bounces.nodes}
          rowKey={({ id }) => id}
          columns={[
            {
              title: 'Address',
              cell: ({ email, profileId }) => <NameCell name={email} to={`/people/${profileId}`} />,
            },
            { title: "The server's reply", cell: ({ reply }) => reply },
            { title: 'Closed', cell: ({ bouncedAt }) => <Time value={bouncedAt} /> },
            {
              title: 'Actions',
              kind: 'actions',
              cell: ({ email }) => (
                <Can>
                  <Button
                    variant="default"
                    size="xs"
                    aria-label={`Reopen ${email}`}
                    onClick={() => attempt(() => reopen([email]), 'Reopened.')}
                  >
                    Reopen
                  </Button>
                </Can>
              ),
            },
          ]}
        />
        {pager(bounces.pageInfo)}
      </Card>
    </>
  );
}
