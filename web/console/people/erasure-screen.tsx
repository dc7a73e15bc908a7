import { Badge } from '@mantine/core';
import { useParams } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { formatDateTime } from '../format/dates.ts';
import { DataTable, NameCell } from '../ui/data-table.tsx';
import { Page } from '../ui/page.tsx';
import { Section } from '../ui/section.tsx';
import { Empty, Loaded, NotFound } from '../ui/states.tsx';

const Erasure = graphql(`
  query Erasure($id: ID!) {
    erasure(id: $id) {
      complete requestedAt requestedBy
      providers { status note connection { name } export { name } }
    }
  }
`);

const STATUSES = {
  REMOVED: <Badge color="green">Removed</Badge>,
  PENDING: <Badge color="yellow">Being removed</Badge>,
  BY_HAND: <Badge color="red">To do by hand</Badge>,
};

export default function ErasureScreen() {
  const { id = '' } = useParams();

  return (
    <Loaded query={useData(Erasure, { id }, { live: true })}>
      {({ erasure }) =>
        erasure ? (
          <Page
            title={erasure.complete ? 'Erased from Baton' : 'Being erased'}
            crumbs={[
              { label: 'People', to: '/people' },
              { label: 'Erasures', to: '/people/erasures' },
            ]}
            description={`Asked for by ${erasure.requestedBy} on ${formatDateTime(erasure.requestedAt)}. Its reference is ${id}.`}
          >
            <Section title="Where they had been sent" flush>
              <DataTable
                label="Providers"
                rows={erasure.providers}
                rowKey={(_removal, index) => index}
                empty={<Empty title="No provider has their data from Baton" />}
                columns={[
                  {
                    title: 'Provider',
                    cell: (each) => (
                      <NameCell name={each.connection.name} detail={each.export?.name} />
                    ),
                  },
                  { title: 'Status', cell: ({ status }) => STATUSES[status] },
                  { title: 'Note', cell: ({ note }) => note },
                ]}
              />
            </Section>
          </Page>
        ) : (
          <NotFound what="erasure" />
        )
      }
    </Loaded>
  );
}
