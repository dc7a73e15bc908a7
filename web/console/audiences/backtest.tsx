import { Alert, Button, Card, Group, SimpleGrid, Stack } from '@mantine/core';
import dayjs from 'dayjs';
import { History } from 'lucide-react';
import { useState } from 'react';
import { useData } from '../api/data.ts';
import { graphql, type VariablesOf } from '../api/graphql.ts';
import { hasPassed } from '../api/now.ts';
import { accountTimeZone, formatDateTime } from '../format/dates.ts';
import { formatNumber, formatPercent } from '../format/numbers.ts';
import { MomentInput } from '../forms/moment-input.tsx';
import { PERSON_COLUMNS } from '../people/person-columns.tsx';
import { PersonalData } from '../session/personal-data.tsx';
import { useCan } from '../session/roles.tsx';
import { useAction } from '../ui/action.ts';
import { confirm } from '../ui/confirm.tsx';
import { DataTable } from '../ui/data-table.tsx';
import { NamedPerson } from '../ui/person-cell.tsx';
import { Section } from '../ui/section.tsx';
import { Stat } from '../ui/stat.tsx';
import { Empty, Loaded } from '../ui/states.tsx';

const BacktestQuery = graphql(
  `
    query Backtest($asOf: DateTime!, $audience: ID, $rules: RulesInput, $seesPeople: Boolean!) {
      now
      backtest(asOf: $asOf, audience: $audience, rules: $rules) {
        asOf size total
        members(first: 10) @include(if: $seesPeople) { nodes { ...NamedPerson } }
      }
    }
  `,
  [NamedPerson],
);

const DAYS_AGO = { 'A week ago': 7, '30 days ago': 30, '90 days ago': 90, 'A year ago': 365 };

const IF_NOTHING_HAPPENS =
  'Baton can only show who would be in it if nobody did anything until then.';

const confirmFuture = (time: string) =>
  confirm({
    title: `${formatDateTime(time)} is still to come`,
    message: IF_NOTHING_HAPPENS,
    action: 'Show that',
    cancel: 'Change the date',
  });

interface BacktestProps {
  source: Omit<VariablesOf<typeof BacktestQuery>, 'asOf' | 'seesPeople'>;
  asOf: string | null;
  onRun(asOf: string): void;
}

/** It reads everyone's events, so it runs when asked to and not as the time is typed. */
export function Backtest({ source, asOf, onRun }: BacktestProps) {
  const [typed, setTyped] = useState(asOf);
  const seesPeople = useCan('seePeople');
  const query = useData(
    BacktestQuery,
    { ...source, seesPeople, asOf: asOf ?? '' },
    { enabled: asOf !== null },
  );

  const { run, isBusy } = useAction(async (time: string) => {
    if ((await hasPassed(time)) || (await confirmFuture(time))) onRun(time);
  });

  function goBack(days: number): void {
    const then = dayjs().subtract(days, 'day').startOf('minute').toISOString();
    setTyped(then);
    onRun(then);
  }

  return (
    <Stack>
      <Group gap="xs" align="flex-end">
        <MomentInput label={`As of (${accountTimeZone()})`} value={typed} onChange={setTyped} />
        <Button disabled={!typed} loading={isBusy} onClick={() => typed && run(typed)}>
          Run backtest
        </Button>
        {Object.entries(DAYS_AGO).map(([label, days]) => (
          <Button key={label} variant="subtle" px="xs" onClick={() => goBack(days)}>
            {label}
          </Button>
        ))}
      </Group>
      {asOf === null ? (
        <Card>
          <Empty icon={History} title="Who would have been in it?">
            Choose a time. Baton applies this definition to people as they were then.
          </Empty>
        </Card>
      ) : (
        <Loaded query={query}>
          {({ now, backtest: { asOf: then, size, total, members } }) => (
            <>
              {then > now && (
                <Alert color="yellow" title="This time is still to come">
                  {IF_NOTHING_HAPPENS}
                </Alert>
              )}
              <SimpleGrid cols={{ base: 1, xs: 3 }}>
                <Stat label="Members then" value={formatNumber(size)} hint={formatDateTime(then)} />
                <Stat label="People known then" value={formatNumber(total)} />
                <Stat label="Share then" value={formatPercent(total && size / total)} />
              </SimpleGrid>
              <PersonalData>
                <Section title="Some of them, as they were" flush>
                  <DataTable
                    label="Members then"
                    rows={members?.nodes ?? []}
                    rowKey={({ id }) => id}
                    columns={PERSON_COLUMNS}
                    empty={<Empty title="Nobody would have been in it" />}
                  />
                </Section>
              </PersonalData>
            </>
          )}
        </Loaded>
      )}
    </Stack>
  );
}
