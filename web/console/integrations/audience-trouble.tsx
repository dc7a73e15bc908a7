import { Alert, Anchor, List } from '@mantine/core';
import { CircleAlert } from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { formatPeople } from '../format/numbers.ts';
import { JOBS_TAB } from './tabs.tsx';

const AudienceJobs = graphql(`
  query AudienceJobs($id: ID!) {
    jobs(audience: $id) { id title refused connection { name trouble { reason } } }
  }
`);

type Job = ResultOf<typeof AudienceJobs>['jobs'][number];

function troubleOf({ connection, refused }: Job): string | undefined {
  if (connection?.trouble) return `“${connection.name}” is failing. ${connection.trouble.reason}`;
  return refused > 0 ? `“${connection?.name}” refused ${formatPeople(refused)}.` : undefined;
}

/** What keeps an audience's members from the services that they are sent to. */
export function AudienceTrouble({ id }: { id: string }) {
  const jobs = useData(AudienceJobs, { id }, { live: true }).data?.jobs.filter(troubleOf) ?? [];
  if (jobs.length === 0) return null;

  return (
    <Alert
      color={jobs.some(({ connection }) => connection?.trouble) ? 'red' : 'yellow'}
      icon={<CircleAlert size={18} />}
      title="A service that it is sent to has trouble"
    >
      <List listStyleType="none" size="sm" p={0}>
        {jobs.map((job) => (
          <List.Item key={job.id}>
            <Anchor component={Link} to={`${JOBS_TAB.to}/${job.id}`} inherit underline="always">
              {job.title}
            </Anchor>
            : {troubleOf(job)}
          </List.Item>
        ))}
      </List>
    </Alert>
  );
}
