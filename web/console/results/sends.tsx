import { Badge, Card, SegmentedControl } from '@mantine/core';
import { Send } from 'lucide-react';
import { useState } from 'react';
import { useOutletContext } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql, type Schema } from '../api/graphql.ts';
import type { Experience } from '../experiences/experience.ts';
import { humanize } from '../format/words.ts';
import { DataTable } from '../ui/data-table.tsx';
import { useCursor } from '../ui/pager.tsx';
import { NamedPerson, PersonCell } from '../ui/person-cell.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Time } from '../ui/time.tsx';
import { Unconfirmed } from './unconfirmed.tsx';

const SendsOfExperience = graphql(
  `
    query SendsOfExperience($id: ID!, $status: SendStatus, $after: String) {
      experience(id: $id) {
        sends(first: 25, status: $status, after: $after) {
          nodes { id status dueAt endedAt reason reply subject profile { ...NamedPerson } }
          pageInfo { hasNextPage endCursor }
        }
      }
    }
  `,
  [NamedPerson],
);

const COLORS = {
  WAITING: 'gray',
  SENDING: 'brand',
  SENT: 'green',
  UNCONFIRMED: 'yellow',
  FAILED: 'red',
  SKIPPED: 'gray',
};

const FILTERS = (['ALL', 'WAITING', 'SENT', 'UNCONFIRMED', 'SKIPPED', 'FAILED'] as const).map(
  (value) => ({
    value,
    label: humanize(value),
  }),
);

export default function Sends() {
  const shown = useOutletContext<Experience>();
  const [filter, setFilter] = useState<Schema<'SendStatus'> | 'ALL'>('ALL');
  const { after, pager, reset } = useCursor();
  const query = useData(
    SendsOfExperience,
    { id: shown.id, after, status: filter === 'ALL' ? null : filter },
    { live: true, keepPrevious: true },
  );

  return (
    <>
      <Unconfirmed experience={shown} />
      <SegmentedControl
        aria-label="Show"
        w="fit-content"
        data={FILTERS}
        value={filter}
        onChange={(value) => {
          setFilter(value);
          reset();
        }}
      />
      <Card padding={0}>
        <Loaded query={query}>
          {({ experience }) => (
            <>
              <DataTable
                label="Messages"
                rows={experience?.sends.nodes ?? []}
                rowKey={(send) => send.id}
                empty={<Empty icon={Send} title="No messages here" />}
                columns={[
                  { title: 'Person', cell: ({ profile }) => <PersonCell person={profile} /> },
                  {
                    title: 'Status',
                    cell: ({ status }) => <Badge color={COLORS[status]}>{humanize(status)}</Badge>,
                  },
                  {
                    title: 'Details',
                    cell: ({ status, subject, reason, reply }) =>
                      status === 'SENT' ? subject : (reason ?? reply),
                  },
                  {
                    title: 'When',
                    cell: ({ endedAt, dueAt }) => <Time value={endedAt ?? dueAt} />,
                  },
                ]}
              />
              {experience && pager(experience.sends.pageInfo)}
            </>
          )}
        </Loaded>
      </Card>
    </>
  );
}
