import { Button, Code, Menu, Stack, Text } from '@mantine/core';
import { Pause, Play, RefreshCw } from 'lucide-react';
import { useNavigate, useParams } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { countOf, formatNumber } from '../../format/numbers.ts';
import { ScheduleBadge, ScheduleFailure } from '../../integrations/jobs/schedule-state.tsx';
import { Can } from '../../session/roles.tsx';
import { attempt } from '../../ui/action.ts';
import { ActionsMenu, DeleteItem, EditItem } from '../../ui/actions-menu.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { type Column, DataTable } from '../../ui/data-table.tsx';
import { Page } from '../../ui/page.tsx';
import { Section } from '../../ui/section.tsx';
import { Empty, Loaded, NotFound } from '../../ui/states.tsx';
import { Time } from '../../ui/time.tsx';
import {
  SOURCE_CRUMBS,
  SOURCES_PATH,
  type Source,
  SourceQuery,
  scheduleInWords,
} from './source.ts';

const RunSource = graphql(`mutation RunSource($id: ID!) { runSource(id: $id) { id } }`);
const DeleteSource = graphql(`mutation DeleteSource($id: ID!) { deleteSource(id: $id) { id } }`);
const PauseSource = graphql(`
  mutation PauseSource($id: ID!, $paused: Boolean!) {
    updateSource(id: $id, input: { paused: $paused }) { id }
  }
`);

type Reading = Source['readings'][number];

const COLUMNS: Column<Reading>[] = [
  { title: 'Read', cell: ({ at }) => <Time value={at} /> },
  { title: 'Rows', kind: 'number', cell: ({ rows }) => formatNumber(rows) },
  { title: 'New or changed', kind: 'number', cell: ({ stored }) => formatNumber(stored) },
  { title: 'Unchanged', kind: 'number', cell: ({ unchanged }) => formatNumber(unchanged) },
  { title: 'Left out', cell: (reading) => <LeftOut reading={reading} /> },
];

export default function SourceScreen() {
  const { id = '' } = useParams();
  return (
    <Loaded query={useData(SourceQuery, { id }, { live: true })}>
      {({ source }) => (source ? <SourcePage source={source} /> : <NotFound what="source" />)}
    </Loaded>
  );
}

function SourcePage({ source }: { source: Source }) {
  const { name, database, everyMinutes, query, readings } = source;

  return (
    <Page
      title={name}
      crumbs={SOURCE_CRUMBS}
      badge={<ScheduleBadge of={source} />}
      description={`${database} · ${scheduleInWords(everyMinutes)}`}
      actions={<Actions source={source} />}
    >
      <ScheduleFailure of={source} />
      <Section
        title="Readings"
        description="A reading that stores anything is an import, which can be undone under Data."
        flush
      >
        <DataTable
          label="Readings"
          rows={readings}
          rowKey={(_reading, index) => readings.length - index}
          columns={COLUMNS}
          empty={<Empty title="It has not been read yet" />}
        />
      </Section>
      <Section title="Query">
        <Code block style={{ whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}>
          {query}
        </Code>
      </Section>
    </Page>
  );
}

function LeftOut({ reading: { refusals, passedOver, erased } }: { reading: Reading }) {
  const inWords = (problems: Reading['refusals'], noun: string, verb: string) =>
    problems.map(({ reason, count, rows }) => {
      const places = `${count > 1 ? 'rows' : 'row'} ${rows.join(', ')}`;
      const more = count > rows.length ? ' and more' : '';
      return `${countOf(count, noun)} ${verb} (${places}${more}): ${reason}`;
    });
  const lines = [
    ...inWords(refusals, 'row', 'refused'),
    ...inWords(passedOver, 'cell', 'passed over'),
    ...(erased > 0 ? [`${formatNumber(erased)} about people who were erased`] : []),
  ];

  return (
    <Stack gap={4} maw={420}>
      {lines.length === 0 && <Text c="dimmed">Nothing</Text>}
      {lines.map((line) => (
        <Text key={line}>{line}</Text>
      ))}
    </Stack>
  );
}

function Actions({ source: { id, name, paused } }: { source: Source }) {
  const navigate = useNavigate();
  const run = () => attempt(() => mutate(RunSource, { id }), 'It will be read now');
  const togglePause = () =>
    attempt(() => mutate(PauseSource, { id, paused: !paused }), paused ? 'Resumed' : 'Paused');
  const remove = () =>
    confirmThen(
      { title: `Delete “${name}”?`, message: 'What it has imported stays.', action: 'Delete' },
      () => mutate(DeleteSource, { id }).then(() => navigate(SOURCES_PATH)),
      'Source deleted',
    );

  return (
    <Can>
      <Button
        variant="default"
        leftSection={<RefreshCw size={16} />}
        disabled={paused}
        onClick={run}
      >
        Read now
      </Button>
      <Can to="administer">
        <ActionsMenu of={name} large>
          <EditItem onClick={() => navigate(`${SOURCES_PATH}/${id}/edit`)} />
          <Menu.Item
            leftSection={paused ? <Play size={16} /> : <Pause size={16} />}
            onClick={togglePause}
          >
            {paused ? 'Resume' : 'Pause'}
          </Menu.Item>
          <DeleteItem onClick={remove} />
        </ActionsMenu>
      </Can>
    </Can>
  );
}
