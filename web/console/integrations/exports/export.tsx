import { Badge } from '@mantine/core';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { humanize } from '../../format/words.ts';
import { JobState } from '../jobs/job.ts';
import { JobStatus } from '../jobs/job-status.tsx';

export const ExportState = graphql(
  `
    fragment ExportState on Export {
      id name version status purpose optOutChannel
      audience { id name }
      topic { id name }
      connection { id name provider }
      experience { id name }
      mapping { field key as }
      counts { synced pending failed }
      job { ...JobState }
    }
  `,
  [JobState],
);

export const ExportQuery = graphql(
  `query Export($id: ID!) { export(id: $id) { ...ExportState } }`,
  [ExportState],
);

export type Export = ResultOf<typeof ExportState>;

export const PURPOSES = {
  TARGET: { label: 'People to reach', description: 'Leaves out those who have opted out.' },
  SUPPRESS: {
    label: 'People to keep out',
    description: 'An exclusion list, which includes those who have opted out.',
  },
};

export function ExportStatus({ of: { status, job } }: { of: Export }) {
  if (status === 'ACTIVE' && job) return <JobStatus job={job} />;
  return <Badge color={status === 'PAUSED' ? 'yellow' : 'gray'}>{humanize(status)}</Badge>;
}
