import {
  Alert,
  Card,
  Group,
  SegmentedControl,
  Select,
  SimpleGrid,
  Text,
  Title,
} from '@mantine/core';
import { Info, MailCheck } from 'lucide-react';
import { useSearchParams } from 'react-router';
import { COMPLAINT_PERCENT_MAX } from '../../../src/domain/deliverability/tally.ts';
import { useData } from '../api/data.ts';
import { countOf, formatNumber } from '../format/numbers.ts';
import { providerOf, sendsMail, useIntegrations } from '../integrations/providers.ts';
import { IntegrationTabs } from '../integrations/tabs.tsx';
import { DataTable } from '../ui/data-table.tsx';
import { Page } from '../ui/page.tsx';
import { Stat } from '../ui/stat.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { DayCharts } from './day-charts.tsx';
import { formatRate } from './rates.ts';
import { DeliverabilityQuery, type Report } from './report.ts';

const PERIODS = ['7', '30', '90'];
const GMAIL = ['gmail.com', 'googlemail.com'];

const isTooHigh = (complaintRate: number) => complaintRate >= COMPLAINT_PERCENT_MAX / 100;

export default function DeliverabilityScreen() {
  const [search, setSearch] = useSearchParams();
  const days = PERIODS.find((each) => each === search.get('days')) ?? '30';
  const connection = search.get('connection') ?? '';
  const choose = (change: object) => setSearch({ days, connection, ...change }, { replace: true });

  const integrations = useIntegrations().data;
  const senders = (integrations?.connections ?? [])
    .filter(({ provider }) => integrations && sendsMail(providerOf(integrations, provider)))
    .map(({ id, name }) => ({ value: id, label: name }));
  const query = useData(
    DeliverabilityQuery,
    { days: Number(days), connection: connection || null },
    { keepPrevious: true },
  );

  return (
    <Page
      title="Integrations"
      description="What became of the mail that Baton sent, by the day on which it left."
    >
      <IntegrationTabs />
      <Group>
        <Select
          aria-label="Connection"
          allowDeselect={false}
          data={[{ value: '', label: 'All connections' }, ...senders]}
          value={connection}
          onChange={(id) => choose({ connection: id ?? '' })}
        />
        <SegmentedControl
          aria-label="Period"
          data={PERIODS.map((value) => ({ value, label: `${value} days` }))}
          value={days}
          onChange={(value) => choose({ days: value })}
        />
      </Group>
      <Loaded query={query}>
        {({ deliverability }) =>
          deliverability.total.sent > 0 ? (
            <Figures report={deliverability} />
          ) : (
            <Card>
              <Empty icon={MailCheck} title="No mail was sent in this period" />
            </Card>
          )
        }
      </Loaded>
    </Page>
  );
}

function Figures({ report: { total, days, domains } }: { report: Report }) {
  const daysOver = days.filter(({ complaintRate }) => isTooHigh(complaintRate)).length;

  return (
    <>
      {daysOver > 0 && (
        <Alert
          color="red"
          title={`Complaints reached ${COMPLAINT_PERCENT_MAX}% on ${countOf(daysOver, 'day')}`}
        >
          At that rate, mailbox providers put mail in spam or refuse it. Send to fewer people, who
          have lately opened or bought.
        </Alert>
      )}
      <SimpleGrid cols={{ base: 2, md: 4 }}>
        <Stat label="Sent" value={formatNumber(total.sent)} hint="Transactional mail too" />
        <Stat
          label="Complaints"
          value={formatRate(total.complaintRate)}
          hint={`${countOf(total.complaints, 'mail')}, without Gmail's`}
        />
        <Stat
          label="Bounces"
          value={formatRate(total.bounceRate)}
          hint={countOf(total.bounces, 'mail')}
        />
        <Stat
          label="Unsubscribes"
          value={formatRate(total.unsubscribeRate)}
          hint={countOf(total.unsubscribes, 'mail')}
        />
      </SimpleGrid>
      <Alert icon={<Info size={18} />} title="The real rate of complaints may be higher">
        Gmail allows less than {COMPLAINT_PERCENT_MAX}%, but sends no complaint reports, so a zero
        there says nothing. Its own figure is in Google Postmaster Tools. Other complaints and late
        bounces show only where the connection's callback is set up.
      </Alert>
      <DayCharts days={days} />
      <Title order={2}>By mailbox domain</Title>
      <Card padding={0}>
        <Domains domains={domains} />
      </Card>
    </>
  );
}

const shareOf = (count: number, rate: number) => `${formatRate(rate)} (${formatNumber(count)})`;

function Domains({ domains }: Pick<Report, 'domains'>) {
  return (
    <DataTable
      label="Mailbox domains"
      rows={domains}
      rowKey={({ domain }) => domain ?? ''}
      columns={[
        { title: 'Domain', cell: ({ domain }) => domain ?? 'All others' },
        { title: 'Sent', kind: 'number', cell: ({ sent }) => formatNumber(sent) },
        { title: 'Complaints', kind: 'number', cell: (row) => <Complaints {...row} /> },
        { title: 'Bounces', kind: 'number', cell: (row) => shareOf(row.bounces, row.bounceRate) },
        {
          title: 'Unsubscribes',
          kind: 'number',
          cell: (row) => shareOf(row.unsubscribes, row.unsubscribeRate),
        },
      ]}
    />
  );
}

function Complaints({ domain, complaints, complaintRate }: Report['domains'][number]) {
  if (complaints === 0 && GMAIL.includes(domain ?? '')) return <Text c="dimmed">Not reported</Text>;
  const stress = isTooHigh(complaintRate) ? { c: 'red', fw: 600 } : {};
  return <Text {...stress}>{shareOf(complaints, complaintRate)}</Text>;
}
