import { SimpleGrid } from '@mantine/core';
import { useParams } from 'react-router';
import { useData } from '../../api/data.ts';
import { formatNumber } from '../../format/numbers.ts';
import { PersonalData } from '../../session/personal-data.tsx';
import { Page } from '../../ui/page.tsx';
import { Stat } from '../../ui/stat.tsx';
import { Loaded, NotFound } from '../../ui/states.tsx';
import { JobButtons } from '../jobs/job-buttons.tsx';
import { JobRuns } from '../jobs/job-runs.tsx';
import { JobProblem } from '../jobs/job-status.tsx';
import { useJobChanges } from '../jobs/use-job-changes.ts';
import { EXPORTS_TAB } from '../tabs.tsx';
import { type Export, ExportQuery, ExportStatus, PURPOSES } from './export.tsx';
import { ExportMenu } from './export-menu.tsx';
import { leftOutBy } from './opt-out-select.tsx';
import { RefusedAlert } from './refused-alert.tsx';
import { RefusedPeople } from './refused-people.tsx';

export default function ExportScreen() {
  const { id = '' } = useParams();
  useJobChanges();

  return (
    <Loaded query={useData(ExportQuery, { id }, { live: true })}>
      {(data) => (data.export ? <ExportPage shown={data.export} /> : <NotFound what="export" />)}
    </Loaded>
  );
}

function ExportPage({ shown }: { shown: Export }) {
  const { id, name, purpose, audience, experience, connection, counts, job } = shown;
  const source = experience
    ? `the target of “${experience.name}”`
    : `“${audience?.name ?? 'a deleted audience'}”`;

  return (
    <Page
      title={name}
      crumbs={[EXPORTS_TAB]}
      badge={<ExportStatus of={shown} />}
      description={`${PURPOSES[purpose].label}: ${source}, sent to ${connection?.name ?? 'a deleted connection'}. ${leftOutBy(shown.optOutChannel)}`}
      actions={
        <>
          {job && <JobButtons job={job} />}
          <ExportMenu of={shown} large />
        </>
      }
    >
      {job && <JobProblem job={job} />}
      <RefusedAlert exportId={id} count={counts.failed} />
      <SimpleGrid cols={{ base: 2, md: 4 }}>
        <Stat label="Delivered" value={formatNumber(counts.synced)} hint="On the list now" />
        <Stat
          label="Waiting"
          value={formatNumber(job?.backlog ?? 0)}
          hint="To be added or removed"
        />
        <Stat
          label="In progress"
          value={formatNumber(counts.pending)}
          hint="Being taken in by the service"
        />
        <Stat
          label="Refused"
          value={formatNumber(counts.failed)}
          hint="Turned down by the service"
        />
      </SimpleGrid>
      {counts.failed > 0 && (
        <PersonalData>
          <RefusedPeople exportId={id} />
        </PersonalData>
      )}
      {job && <JobRuns id={job.id} />}
    </Page>
  );
}
