import { BarChart } from '@mantine/charts';
import { Button, Group, SimpleGrid, Text } from '@mantine/core';
import { ChartColumn } from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { formatDay } from '../format/dates.ts';
import { formatAmount } from '../format/money.ts';
import { countOf, formatCompact, formatNumber, formatPercent } from '../format/numbers.ts';
import { LeftOut } from '../reports/answers/left-out.tsx';
import { OWNERS, pathOfOwner } from '../reports/owners.ts';
import { NameCell } from '../ui/data-table.tsx';
import { Section } from '../ui/section.tsx';
import { Stat } from '../ui/stat.tsx';
import { Empty, Loaded } from '../ui/states.tsx';

const HomeFigures = graphql(`
  query HomeFigures($days: Int!) {
    home(days: $days) {
      revenue { total previous fromMessages messageShare days { start value currenciesLeftOut } }
      people { gained gainedWithEmail previouslyGained lost previouslyLost }
      topEarners { kind id name isDeleted orders revenue }
    }
  }
`);

type Home = ResultOf<typeof HomeFigures>['home'];

function changeOf(now: number, before: number, days: number, format = formatNumber): string {
  const span = `the ${days} days before`;
  if (now === before) return `The same as in ${span}`;
  return `${now > before ? 'Up' : 'Down'} from ${format(before)} in ${span}`;
}

function Hint({ meaning, change }: { meaning: string; change: string }) {
  return (
    <>
      <Text span display="block" inherit fw={500} c="var(--mantine-color-text)">
        {change}
      </Text>
      {meaning}
    </>
  );
}

export function Figures({ days }: { days: number }) {
  return (
    <Loaded query={useData(HomeFigures, { days })}>
      {({ home }) => (
        <>
          <Headlines home={home} days={days} />
          <LeftOut points={home.revenue.days} />
          <RevenueByDay points={home.revenue.days} />
        </>
      )}
    </Loaded>
  );
}

function Headlines({ home: { revenue, people }, days }: { home: Home; days: number }) {
  const { total, previous, fromMessages, messageShare } = revenue;
  const share = messageShare === null ? '' : `${formatPercent(messageShare)} of revenue`;
  const withEmail = formatNumber(people.gainedWithEmail);

  return (
    <SimpleGrid cols={{ base: 1, xs: 2, lg: 4 }}>
      <Stat
        label="Revenue"
        value={formatAmount(total)}
        hint={
          <Hint
            change={changeOf(total, previous, days, formatAmount)}
            meaning="Orders less refunds."
          />
        }
      />
      <Stat
        label="Earned by messages"
        value={formatAmount(fromMessages)}
        hint={
          <Hint change={share} meaning="Orders soon after a message was clicked or delivered." />
        }
      />
      <Stat
        label="People gained"
        value={formatNumber(people.gained)}
        hint={
          <Hint
            change={changeOf(people.gained, people.previouslyGained, days)}
            meaning={`Seen for the first time, ${withEmail} with an email address.`}
          />
        }
      />
      <Stat
        label="People lost"
        value={formatNumber(people.lost)}
        hint={
          <Hint
            change={changeOf(people.lost, people.previouslyLost, days)}
            meaning="Opted out of mail, complained or bounced for good."
          />
        }
      />
    </SimpleGrid>
  );
}

function ReportLink({ to, children }: { to: string; children: string }) {
  return (
    <Button component={Link} to={to} variant="default" size="xs">
      {children}
    </Button>
  );
}

function RevenueByDay({ points }: { points: Home['revenue']['days'] }) {
  return (
    <Section title="Revenue by day" actions={<ReportLink to="/reports">More reports</ReportLink>}>
      {points.some(({ value }) => value !== 0) ? (
        <BarChart
          h={220}
          data={points.map(({ start, value }) => ({ day: formatDay(start), value }))}
          dataKey="day"
          series={[{ name: 'value', label: 'Revenue', color: 'brand.5' }]}
          tickLine="none"
          valueFormatter={(value) => formatAmount(value)}
          xAxisProps={{ minTickGap: 32 }}
          yAxisProps={{ tickFormatter: formatCompact, width: 44 }}
        />
      ) : (
        <Empty icon={ChartColumn} title={`No revenue in the last ${points.length} days`}>
          A report can look further back.
        </Empty>
      )}
    </Section>
  );
}

export function TopEarners({ days }: { days: number }) {
  const report = `/reports/new?kind=REVENUE&last=${days}&unit=DAY`;

  return (
    <Section
      title="Top earners"
      description={`From what they sent or showed in the last ${days} days.`}
      actions={<ReportLink to={report}>See all</ReportLink>}
    >
      <Loaded query={useData(HomeFigures, { days })}>
        {({ home: { topEarners } }) =>
          topEarners.length === 0 ? (
            <Text c="dimmed">Nothing has earned an order yet.</Text>
          ) : (
            topEarners.map((earner) => (
              <Group key={earner.id} justify="space-between" wrap="nowrap">
                <NameCell
                  name={earner.name}
                  to={earner.isDeleted ? undefined : `${pathOfOwner(earner)}/results`}
                  detail={`${OWNERS[earner.kind].label} · ${countOf(earner.orders, 'order')}`}
                />
                <Text fw={600}>{formatAmount(earner.revenue)}</Text>
              </Group>
            ))
          )
        }
      </Loaded>
    </Section>
  );
}
