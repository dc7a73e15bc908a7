import { Text } from '@mantine/core';
import { Contact } from 'lucide-react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { formatNumber, formatPeople } from '../../format/numbers.ts';
import { ExportState, ExportStatus, PURPOSES } from '../../integrations/exports/export.tsx';
import { JobState } from '../../integrations/jobs/job.ts';
import { JobStatus } from '../../integrations/jobs/job-status.tsx';
import { EXPORTS_TAB, JOBS_TAB } from '../../integrations/tabs.tsx';
import { PERSON_COLUMNS } from '../../people/person-columns.tsx';
import { PersonalData } from '../../session/personal-data.tsx';
import { DataTable, NameCell } from '../../ui/data-table.tsx';
import { useCursor } from '../../ui/pager.tsx';
import { NamedPerson } from '../../ui/person-cell.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { useAudience } from '../audience.ts';
import { Dependents } from '../dependents.tsx';

const AudienceUses = graphql(
  `
    query AudienceUses($id: ID!) {
      audience(id: $id) {
        dependents { kind id name }
        exports { ...ExportState }
        jobs { ...JobState }
      }
    }
  `,
  [ExportState, JobState],
);

const AudienceMembers = graphql(
  `
    query AudienceMembers($id: ID!, $after: String) {
      audience(id: $id) {
        members(first: 10, after: $after) {
          nodes { ...NamedPerson }
          pageInfo { hasNextPage endCursor }
          totalCount
        }
      }
    }
  `,
  [NamedPerson],
);

export default function Details() {
  const { id } = useAudience();
  return (
    <>
      <Uses id={id} />
      <PersonalData>
        <Members id={id} />
      </PersonalData>
    </>
  );
}

function Uses({ id }: { id: string }) {
  return (
    <Loaded query={useData(AudienceUses, { id }, { live: true })}>
      {({ audience }) => {
        if (!audience) return null;
        const { dependents, exports, jobs } = audience;

        return (
          <>
            <Section title="Used by" flush>
              {dependents.length > 0 ? (
                <Dependents of={dependents} />
              ) : (
                <Text c="dimmed" px="lg" pb="lg">
                  No campaign, journey, experience, export or other audience uses it.
                </Text>
              )}
            </Section>
            {exports.length > 0 && (
              <Section title="Exports" flush>
                <DataTable
                  label="Exports"
                  rows={exports}
                  rowKey={(each) => each.id}
                  columns={[
                    {
                      title: 'Export',
                      cell: (each) => (
                        <NameCell
                          name={each.name}
                          to={`${EXPORTS_TAB.to}/${each.id}`}
                          detail={PURPOSES[each.purpose].label}
                        />
                      ),
                    },
                    { title: 'Status', cell: (each) => <ExportStatus of={each} /> },
                    {
                      title: 'Delivered',
                      kind: 'number',
                      cell: ({ counts }) => formatNumber(counts.synced),
                    },
                  ]}
                />
              </Section>
            )}
            {jobs.length > 0 && (
              <Section title="Jobs" flush>
                <DataTable
                  label="Jobs"
                  rows={jobs}
                  rowKey={(job) => job.id}
                  columns={[
                    {
                      title: 'Job',
                      cell: (job) => (
                        <NameCell
                          name={job.title}
                          to={`${JOBS_TAB.to}/${job.id}`}
                          detail={job.error}
                        />
                      ),
                    },
                    { title: 'Status', cell: (job) => <JobStatus job={job} /> },
                  ]}
                />
              </Section>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function Members({ id }: { id: string }) {
  const { after, pager } = useCursor();
  const query = useData(AudienceMembers, { id, after }, { keepPrevious: true });
  const total = query.data?.audience?.members.totalCount;

  return (
    <Section title="Members" description={total ? formatPeople(total) : undefined} flush>
      <Loaded query={query}>
        {({ audience }) =>
          audience && (
            <>
              <DataTable
                label="Members"
                rows={audience.members.nodes}
                rowKey={(person) => person.id}
                columns={PERSON_COLUMNS}
                empty={<Empty icon={Contact} title="Nobody is in it now" />}
              />
              {pager(audience.members.pageInfo)}
            </>
          )
        }
      </Loaded>
    </Section>
  );
}
