import { Anchor, Button, Card, Group, SimpleGrid, Text, ThemeIcon } from '@mantine/core';
import { ChartColumn, Funnel, HandCoins, Plus, Repeat } from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { countOf } from '../format/numbers.ts';
import { Can } from '../session/roles.tsx';
import { ActionsMenu, DeleteItem } from '../ui/actions-menu.tsx';
import { type Column, DataTable, NameCell } from '../ui/data-table.tsx';
import { Page } from '../ui/page.tsx';
import { useCursor } from '../ui/pager.tsx';
import { Section } from '../ui/section.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { BLANKS, draftOf, KINDS, searchOf } from './draft.ts';
import { deleteReport, type Report, SavedReport } from './report.ts';
import { rangeInWords } from './words.ts';

const Reports = graphql(
  `query Reports($after: String) {
    reports(first: 50, after: $after, newestFirst: true) {
      nodes { ...SavedReport } pageInfo { hasNextPage endCursor } totalCount
    }
  }`,
  [SavedReport],
);

const READY_MADE = [
  {
    name: 'Revenue by week',
    detail: 'Orders less refunds, in the last 12 weeks.',
    icon: ChartColumn,
    draft: { ...BLANKS.TREND, measure: 'REVENUE' },
  },
  {
    name: 'Purchase funnel',
    detail: 'How many get from a page to a cart to an order.',
    icon: Funnel,
    draft: BLANKS.FUNNEL,
  },
  {
    name: 'Repeat rate by cohort',
    detail: "How many of each month's new customers order again.",
    icon: Repeat,
    draft: BLANKS.RETENTION,
  },
  {
    name: 'Top earners',
    detail: 'Revenue by campaign, journey and broadcast.',
    icon: HandCoins,
    draft: BLANKS.REVENUE,
  },
] as const;

const COLUMNS: Column<Report>[] = [
  {
    title: 'Report',
    cell: ({ id, name, description }) => (
      <NameCell name={name} to={`/reports/${id}`} detail={description} />
    ),
  },
  { title: 'Kind', cell: (report) => KINDS[draftOf(report).kind] },
  { title: 'Range', cell: (report) => rangeInWords(draftOf(report).range) },
  { title: 'Audience', cell: ({ audience }) => audience?.name ?? 'Everyone' },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (report) => (
      <Can to="draft">
        <ActionsMenu of={report.name}>
          <DeleteItem onClick={() => deleteReport(report)} />
        </ActionsMenu>
      </Can>
    ),
  },
];

export default function ReportsScreen() {
  const { after, pager } = useCursor('reports');
  const query = useData(Reports, { after }, { keepPrevious: true });

  return (
    <Page
      title="Reports"
      description="Ask anything of the events. Every number opens the people behind it."
      actions={
        <Button component={Link} to="/reports/new" leftSection={<Plus size={16} />}>
          New report
        </Button>
      }
    >
      <SimpleGrid cols={{ base: 1, xs: 2, lg: 4 }}>
        {READY_MADE.map(({ name, detail, icon: Icon, draft }) => (
          <Anchor
            key={name}
            component={Link}
            to={`/reports/new?${searchOf(draft)}`}
            c="inherit"
            underline="never"
          >
            <Card padding="md" h="100%">
              <Group gap="xs" mb={6} wrap="nowrap">
                <ThemeIcon variant="light">
                  <Icon size={16} />
                </ThemeIcon>
                <Text fw={600}>{name}</Text>
              </Group>
              <Text c="dimmed">{detail}</Text>
            </Card>
          </Anchor>
        ))}
      </SimpleGrid>
      <Section title="Saved reports" flush>
        <Loaded query={query}>
          {({ reports }) => (
            <>
              <DataTable
                label="Saved reports"
                rows={reports.nodes}
                rowKey={({ id }) => id}
                columns={COLUMNS}
                empty={
                  <Empty icon={ChartColumn} title="No saved reports yet">
                    Open one of those above, change what you like, and save it for the whole team.
                  </Empty>
                }
              />
              {pager(reports.pageInfo, countOf(reports.totalCount, 'report'))}
            </>
          )}
        </Loaded>
      </Section>
    </Page>
  );
}
