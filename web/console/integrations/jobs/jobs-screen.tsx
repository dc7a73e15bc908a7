import { Card, Group } from '@mantine/core';
import { Cog } from 'lucide-react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatNumber } from '../../format/numbers.ts';
import { type Column, DataTable, NameCell } from '../../ui/data-table.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';
import { IntegrationTabs, JOBS_TAB } from '../tabs.tsx';
import { type Job, JobState, PURPOSES, problemOf } from './job.ts';
import { JobButtons } from './job-buttons.tsx';
import { JobStatus } from './job-status.tsx';
import { useJobChanges } from './use-job-changes.ts';

const Jobs = graphql(`query Jobs { jobs { ...JobState } }`, [JobState]);

const COLUMNS: Column<Job>[] = [
  {
    title: 'Job',
    cell: (job) => (
      <NameCell
        name={job.title}
        to={`${JOBS_TAB.to}/${job.id}`}
        detail={problemOf(job) ?? PURPOSES[job.kind]}
      />
    ),
  },
  { title: 'Status', cell: (job) => <JobStatus job={job} /> },
  { title: 'People waiting', kind: 'number', cell: ({ backlog }) => formatNumber(backlog) },
  {
    title: 'Last run',
    cell: ({ lastRun }) => (lastRun ? <Time value={lastRun.startedAt} /> : 'Never'),
  },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (job) => (
      <Group gap="xs" justify="flex-end" wrap="nowrap">
        <JobButtons job={job} size="xs" />
      </Group>
    ),
  },
];

export default function JobsScreen() {
  const query = useData(Jobs, {}, { live: true });
  useJobChanges();

  return (
    <Page
      title="Jobs"
      description="What Baton does in the background. A job that fails is tried again by itself."
    >
      <IntegrationTabs />
      <Card padding={0}>
        <Loaded query={query}>
          {({ jobs }) => (
            <DataTable
              label="Jobs"
              rows={jobs.toSorted((a, b) => b.failures - a.failures)}
              rowKey={({ id }) => id}
              columns={COLUMNS}
              empty={
                <Empty icon={Cog} title="No jobs yet">
                  Exports, broadcasts, and connections that send messages each get one.
                </Empty>
              }
            />
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
