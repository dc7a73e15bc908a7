import { Button, Card, Stack } from '@mantine/core';
import { Contact, Plus, Search } from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { formatPeople } from '../format/numbers.ts';
import { Can } from '../session/roles.tsx';
import { DataTable } from '../ui/data-table.tsx';
import { useDialog } from '../ui/dialogs.tsx';
import { Page } from '../ui/page.tsx';
import { useCursor } from '../ui/pager.tsx';
import { NamedPerson } from '../ui/person-cell.tsx';
import { useSearchBox } from '../ui/search-box.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { AddPersonDialog } from './edit/add-person-dialog.tsx';
import { PERSON_COLUMNS } from './person-columns.tsx';

const People = graphql(
  `
    query People($search: String, $after: String) {
      profiles(search: $search, first: 25, after: $after) {
        nodes { ...NamedPerson }
        pageInfo { hasNextPage endCursor }
        totalCount
      }
    }
  `,
  [NamedPerson],
);

export default function PeopleScreen() {
  const { search, searchBox } = useSearchBox(
    'Search people',
    'Name, email, phone or customer number',
  );
  const openDialog = useDialog();

  return (
    <Page
      title="People"
      description="Everyone Baton knows, with each of their devices joined into one profile."
      actions={
        <>
          <Button component={Link} to="/people/suppressions" variant="default">
            Suppressions
          </Button>
          <Button component={Link} to="/people/erasures" variant="default">
            Erasures
          </Button>
          <Can>
            <Button
              leftSection={<Plus size={16} />}
              onClick={() => openDialog((close) => <AddPersonDialog onClose={close} />)}
            >
              Add a person
            </Button>
          </Can>
        </>
      }
    >
      {searchBox}
      <Card padding={0}>
        <Found key={search} search={search} />
      </Card>
    </Page>
  );
}

function Found({ search }: { search: string }) {
  const { after, pager } = useCursor(`people: ${search}`);
  const query = useData(People, { search: search || null, after }, { keepPrevious: true });
  const bringIn = (
    <Button component={Link} to="/start">
      Bring in your data
    </Button>
  );
  const empty = search ? (
    <Empty icon={Search} title="Nobody matches" />
  ) : (
    <Empty icon={Contact} title="Baton knows nobody yet" action={bringIn} />
  );

  return (
    <Loaded query={query}>
      {({ profiles: { nodes, pageInfo, totalCount } }) => (
        <Stack>
          <DataTable
            label={formatPeople(totalCount)}
            rows={nodes}
            rowKey={({ id }) => id}
            columns={PERSON_COLUMNS}
            empty={empty}
          />
          {pager(pageInfo, formatPeople(totalCount))}
        </Stack>
      )}
    </Loaded>
  );
}
