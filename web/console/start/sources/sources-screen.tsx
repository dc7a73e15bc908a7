import { Button, Card } from '@mantine/core';
import { Database, Plus } from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { ScheduleBadge } from '../../integrations/jobs/schedule-state.tsx';
import { Can } from '../../session/roles.tsx';
import { DataTable, NameCell } from '../../ui/data-table.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';
import { DATA_CRUMB, SOURCES_PATH, scheduleInWords } from './source.ts';

const Sources = graphql(`
  query Sources {
    sources { id name database everyMinutes paused job { status error } readings { at } }
  }
`);

export default function SourcesScreen() {
  const add = (
    <Can to="administer">
      <Button component={Link} to={`${SOURCES_PATH}/new`} leftSection={<Plus size={16} />}>
        Add a source
      </Button>
    </Can>
  );

  return (
    <Page
      title="Databases"
      crumbs={[DATA_CRUMB]}
      description="A source runs a query of your PostgreSQL database on a schedule, and imports what has changed."
      actions={add}
    >
      <Card padding={0}>
        <Loaded query={useData(Sources, {}, { live: true })}>
          {({ sources }) => (
            <DataTable
              label="Database sources"
              rows={sources}
              rowKey={({ id }) => id}
              empty={
                <Empty icon={Database} title="No database is being read">
                  An admin can add one, to keep customers or orders up to date without files.
                </Empty>
              }
              columns={[
                {
                  title: 'Source',
                  cell: ({ id, name, database, everyMinutes }) => (
                    <NameCell
                      name={name}
                      to={`${SOURCES_PATH}/${id}`}
                      detail={`${database} · ${scheduleInWords(everyMinutes)}`}
                    />
                  ),
                },
                { title: 'Status', cell: (source) => <ScheduleBadge of={source} /> },
                {
                  title: 'Last read',
                  cell: ({ readings: [last] }) => (last ? <Time value={last.at} /> : 'Never'),
                },
              ]}
            />
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
