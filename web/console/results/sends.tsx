import { Badge, Card, SegmentedControl, Text } from '@mantine/core';
import { useMediaQuery } from '@mantine/hooks';
import { Send } from 'lucide-react';
import { useState } from 'react';
import { useOutletContext } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql, type ResultOf, type Schema } from '../api/graphql.ts';
import type { Experience } from '../experiences/experience.ts';
import { withLocalTimes } from '../format/dates.ts';
import { humanize } from '../format/words.ts';
import { PersonalData } from '../session/personal-data.tsx';
import { type Column, DataTable } from '../ui/data-table.tsx';
import { useCursor } from '../ui/pager.tsx';
import { NamedPerson, PersonCell } from '../ui/person-cell.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Time } from '../ui/time.tsx';
import { Unconfirmed } from './unconfirmed.tsx';

const SendRows = graphql(
  `
    fragment SendRows on SendPage {
      nodes {
        id status code dueAt endedAt reason reply subject
        coupons { code }
        experience { id }
        profile { ...NamedPerson }
      }
      pageInfo { hasNextPage endCursor }
    }
  `,
  [NamedPerson],
);

/** An id names one object, so at most one of these answers. */
const SendsOf = graphql(
  `
    query SendsOf($id: ID!, $status: SendStatus, $after: String) {
      experience(id: $id) { sends(first: 25, status: $status, after: $after) { ...SendRows } }
      broadcast(id: $id) { sends(first: 25, status: $status, after: $after) { ...SendRows } }
      journey(id: $id) { sends(first: 25, status: $status, after: $after) { ...SendRows } }
    }
  `,
  [SendRows],
);

export type SendRow = ResultOf<typeof SendRows>['nodes'][number];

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

const COLUMNS: Column<SendRow>[] = [
  { title: 'Person', cell: ({ profile }) => <PersonCell person={profile} /> },
  {
    title: 'Status',
    cell: ({ status }) => <Badge color={COLORS[status]}>{humanize(status)}</Badge>,
  },
  {
    title: 'Details',
    cell: ({ status, subject, reason, reply, coupons }) => (
      <div>
        {status === 'SENT' ? subject : reason ? withLocalTimes(reason) : reply}
        {coupons.map(({ code }) => (
          <Text key={code} size="xs" c="dimmed">
            Code {code}
          </Text>
        ))}
      </div>
    ),
  },
  {
    title: 'When',
    cell: ({ code, endedAt, dueAt }) => code !== 'TEST' && <Time value={endedAt ?? dueAt} />,
  },
];

export default function Sends() {
  const experience = useOutletContext<Experience>();
  const { id, status, origin } = experience;
  return (
    <>
      <Unconfirmed
        id={id}
        origin={origin}
        mayResend={origin === 'CALL' || status === 'PUBLISHED'}
      />
      <SendTable id={id} />
    </>
  );
}

interface SendTableProps {
  /** An experience's, a broadcast's or a journey's. */
  id: string;
  moreColumns?: readonly Column<SendRow>[];
}

export function SendTable(props: SendTableProps) {
  return (
    <PersonalData>
      <SendList {...props} />
    </PersonalData>
  );
}

function SendList({ id, moreColumns = [] }: SendTableProps) {
  const [filter, setFilter] = useState<Schema<'SendStatus'> | 'ALL'>('ALL');
  const isPhone = useMediaQuery('(max-width: 30em)');
  const { after, pager, reset } = useCursor();
  const query = useData(
    SendsOf,
    { id, after, status: filter === 'ALL' ? null : filter },
    { live: true, keepPrevious: true },
  );

  return (
    <>
      <SegmentedControl
        aria-label="Show"
        w="fit-content"
        size={isPhone ? 'xs' : undefined}
        data={FILTERS}
        value={filter}
        onChange={(value) => {
          setFilter(value);
          reset();
        }}
      />
      <Card padding={0}>
        <Loaded query={query}>
          {({ experience, broadcast, journey }) => {
            const sends = (experience ?? broadcast ?? journey)?.sends;
            return (
              <>
                <DataTable
                  label="Messages"
                  rows={sends?.nodes ?? []}
                  rowKey={(send) => send.id}
                  empty={<Empty icon={Send} title="No messages here" />}
                  columns={[...COLUMNS, ...moreColumns]}
                />
                {sends && pager(sends.pageInfo)}
              </>
            );
          }}
        </Loaded>
      </Card>
    </>
  );
}
