import { Button } from '@mantine/core';
import { Link, useParams } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatPeople } from '../../format/numbers.ts';
import { Page } from '../../ui/page.tsx';
import { Loaded, NotFound } from '../../ui/states.tsx';
import { RefusedAlert } from '../exports/refused-alert.tsx';
import { JOBS_TAB } from '../tabs.tsx';
import { JobState, PURPOSES } from './job.ts';
import { JobButtons } from './job-buttons.tsx';
import { JobRuns } from './job-runs.tsx';
import { JobProblem, JobStatus } from './job-status.tsx';
import { useJobChanges } from './use-job-changes.ts';

const JobQuery = graphql(`query Job($id: ID!) { job(id: $id) { subject ...JobState } }`, [
  JobState,
]);

export default function JobScreen() {
  const { id = '' } = useParams();
  useJobChanges();

  return (
    <Loaded query={useData(JobQuery, { id }, { live: true })}>
      {({ job }) =>
        job ? (
          <Page
            title={job.title}
            crumbs={[JOBS_TAB]}
            badge={<JobStatus job={job} />}
            description={[PURPOSES[job.kind], `${formatPeople(job.backlog)} waiting`]
              .join(' ')
              .trim()}
            actions={
              <>
                {job.kind === 'broadcast' && (
                  <Button component={Link} to={`/broadcasts/${job.subject}`} variant="default">
                    See the broadcast
                  </Button>
                )}
                <JobButtons job={job} />
              </>
            }
          >
            <JobProblem job={job} />
            <RefusedAlert exportId={job.subject} count={job.refused} />
            <JobRuns id={job.id} />
          </Page>
        ) : (
          <NotFound what="job" />
        )
      }
    </Loaded>
  );
}
