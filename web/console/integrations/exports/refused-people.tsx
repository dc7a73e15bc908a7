import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { DataTable } from '../../ui/data-table.tsx';
import { useCursor } from '../../ui/pager.tsx';
import { NamedPerson, PersonCell } from '../../ui/person-cell.tsx';
import { Section } from '../../ui/section.tsx';
import { Loaded } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';

const ExportFailures = graphql(
  `
    query ExportFailures($id: ID!, $after: String) {
      export(id: $id) {
        failures(first: 20, after: $after) {
          nodes { profileId at isRemoval reason profile { ...NamedPerson } }
          pageInfo { hasNextPage endCursor }
        }
      }
    }
  `,
  [NamedPerson],
);

export function RefusedPeople({ exportId }: { exportId: string }) {
  const { after, pager } = useCursor();

  return (
    <Section title="Refused" description="Mend the cause, then retry the refused." flush>
      <Loaded query={useData(ExportFailures, { id: exportId, after }, { keepPrevious: true })}>
        {(data) => (
          <>
            <DataTable
              label="Refused people"
              rows={data.export?.failures.nodes ?? []}
              rowKey={({ profileId }) => profileId}
              columns={[
                { title: 'Person', cell: ({ profile }) => <PersonCell person={profile} /> },
                {
                  title: 'Reason',
                  cell: ({ reason, isRemoval }) =>
                    isRemoval ? `Could not be removed: ${reason}` : reason,
                },
                { title: 'When', cell: ({ at }) => <Time value={at} /> },
              ]}
            />
            {data.export && pager(data.export.failures.pageInfo)}
          </>
        )}
      </Loaded>
    </Section>
  );
}
