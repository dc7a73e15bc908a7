import { Badge } from '@mantine/core';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatNumber } from '../../format/numbers.ts';
import { humanize } from '../../format/words.ts';
import { DataTable } from '../../ui/data-table.tsx';
import { useCursor } from '../../ui/pager.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';

const RunsOfJob = graphql(`
  query RunsOfJob($id: ID!, $after: String) {
    job(id: $id) {
      runs(first: 20, after: $after) {
        nodes { id status startedAt done failed error }
        pageInfo { hasNextPage endCursor }
      }
    }
  }
`);

const COLORS = { RUNNING: 'brand', SUCCEEDED: 'green', FAILED: 'red', INTERRUPTED: 'yellow' };

export function JobRuns({ id }: { id: string }) {
  const { after, pager } = useCursor();

  return (
    <Section title="Runs" flush>
      <Loaded query={useData(RunsOfJob, { id, after }, { keepPrevious: true })}>
        {({ job }) => (
          <>
            <DataTable
              label="Runs"
              rows={job?.runs.nodes ?? []}
              rowKey={(run) => run.id}
              empty={<Empty title="It has not run yet" />}
              columns={[
                { title: 'Started', cell: ({ startedAt }) => <Time value={startedAt} /> },
                {
                  title: 'Outcome',
                  cell: ({ status, done, failed }) =>
                    status === 'SUCCEEDED' && failed > 0 ? (
                      <Badge color="yellow">{done > 0 ? 'Some refused' : 'All refused'}</Badge>
                    ) : (
                      <Badge color={COLORS[status]}>{humanize(status)}</Badge>
                    ),
                },
                { title: 'Done', kind: 'number', cell: ({ done }) => formatNumber(done) },
                { title: 'Refused', kind: 'number', cell: ({ failed }) => formatNumber(failed) },
                { title: 'Problem', cell: ({ error }) => error },
              ]}
            />
            {job && pager(job.runs.pageInfo)}
          </>
        )}
      </Loaded>
    </Section>
  );
}
